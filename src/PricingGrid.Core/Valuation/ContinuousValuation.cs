using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Values what is paid as a steady flow or at the moment of death, by Gauss-Legendre quadrature.
/// A lump sum B(t) is integrated by parts, so that only survival S is needed and never a density. With discount v,
/// its value up to T is B(0) − B(T) v(T) S(T) + ∫ S (B v)′ dt.
/// </summary>
/// <param name="hasShortPanels">See <see cref="Panels"/>.</param>
internal sealed partial class ContinuousValuation(bool hasShortPanels = false) : Valuation
{
    private readonly Panels panels = new(MaxVectors, hasShortPanels);
    private readonly Column nodes = new();

    // A step of 0 makes a kink in a refund's value.
    public override bool IsSmooth => Terms.Schedule.Escalation.RegularFromYear == 0;

    public ReadOnlySpan<Panel> AllPanels => panels.All;

    private Span<Nodes> AllNodes =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.As<Lanes, Nodes>(ref MemoryMarshal.GetReference(nodes.Vectors)),
            panels.All.Length
        );

    /// <inheritdoc cref="Nodes.Earned"/>
    public Lanes Earned(int panel) => AllNodes[panel].Earned;

    /// <inheritdoc cref="Nodes.Living"/>
    public Lanes Living(int panel) => AllNodes[panel].Living;

    protected override bool CanReuseGrid(Interest interest) => Panels.WouldBeSame(Terms, interest);

    protected override void BuildGrid()
    {
        panels.Cut(Terms);
        ReadOnlySpan<Panel> all = panels.All;
        nodes.Resize(all.Length * Unsafe.SizeOf<Nodes>() / Unsafe.SizeOf<Lanes>());
        Span<Lanes> times = Grid.NewTimes(all.Length, panels.Stride);
        Span<Nodes> each = AllNodes;
        for (int i = 0; i < all.Length; i++)
        {
            Lanes elapsed = all[i].Width * GaussLegendre.Nodes;
            times[i] = Create(all[i].Start) + elapsed;
            each[i].Paid = Create(all[i].Paid) + all[i].Rate * elapsed;
        }
    }

    protected override void PrepareSurvival()
    {
        ref readonly Benefits benefits = ref Terms.Benefits;
        double annuitantAtStart = 1;
        double certainPeriodBegins = 1;
        if (benefits.Schedule.Start > 0 && (benefits.Schedule.HasCertainPeriod || benefits.Shares.IsContingent))
        {
            OffGrid.TakeSurvivalAt(Terms, benefits.Schedule.Start);
            annuitantAtStart = OffGrid.Annuitant.Values[0];
            certainPeriodBegins = OffGrid.ChanceOfStarting(benefits.Shares, index: 0);
        }

        double certainEnd = benefits.Schedule.CertainEnd;
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> share = Grid.ExpectedShare(benefits.Shares, annuitantAtStart).Vectors;
        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors;
        Span<Nodes> each = AllNodes;
        for (int i = 0; i < all.Length; i++)
        {
            Lanes weights = all[i].Width * GaussLegendre.Weights;
            each[i].Earned =
                weights * all[i].Rate * (all[i].Middle < certainEnd ? Create(certainPeriodBegins) : share[i]);
            each[i].Living = weights * alive[i];
        }
    }

    protected override void SumIncome(bool isNewInterest)
    {
        if (isNewInterest)
            partEnd = double.NaN;

        ref readonly Benefits benefits = ref Terms.Benefits;
        if (benefits.OnDeath.DeductsIncome)
        {
            SumIncomeAndRefund(Grid.FurtherDecline(Terms.Bump));
            return;
        }

        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        Lanes income = Lanes.Zero;
        for (int i = 0; i < each.Length; i++)
            income += each[i].Earned * discount[i];
        Income = income.Total();
        if (benefits.PaysAccruedIncome)
            Income += benefits.Schedule.AccruedAt(0) - InterestLostOnAccruals();
        if (benefits.OnDeath.PaysInstalments)
            SumInstalments();
    }

    protected override double LumpSumOfOne()
    {
        double runOffRate = Terms.Contract.OnDeath.RunOffRate;
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        ReadOnlySpan<Lanes> further = Grid.FurtherDecline(Terms.Bump);

        // −∫ S (B v)′ dt: what waiting for the death saves, in interest and in the sum's own run-off.
        Lanes saved = Lanes.Zero;
        for (int i = 0; i < all.Length && all[i].Middle < Terms.CoverEnd; i++)
        {
            Lanes amount = Lanes.One - times[i] * runOffRate;
            saved +=
                each[i].Living * (Decline(ForwardIn(all[i]), discount, further, i) * amount + discount[i] * runOffRate);
        }

        // A sum that runs off is 0 when its cover ends.
        bool isLeftUnpaid = runOffRate == 0 && Terms.CoverEndsInLife;
        return 1 - saved.Total() - (isLeftUnpaid ? PureEndowment(Terms.CoverEnd) : 0);
    }

    /// <summary>The rate at which a vector's discount factors fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Decline(
        double forward,
        ReadOnlySpan<Lanes> discount,
        ReadOnlySpan<Lanes> further,
        int index
    ) => index < further.Length ? forward * discount[index] + further[index] : forward * discount[index];

    private double ForwardIn(in Panel panel) => Terms.Interest.FinalForward + panel.ExcessForward;

    /// <summary>The value of 1 at a time, if anyone is alive then.</summary>
    private double PureEndowment(double time)
    {
        OffGrid.TakeSurvivalAt(Terms, time);
        OffGrid.TakeDiscount(Terms.Interest);
        OffGrid.BumpDiscount(Terms.Bump);
        return OffGrid.Anyone.Values[0] * OffGrid.Discount.Values[0];
    }

    /// <summary>A complete annuity pays all that accrues, like a continuous one, but later: it loses the interest on what has accrued.</summary>
    private double InterestLostOnAccruals()
    {
        double start = Terms.Schedule.Start;
        int perYear = Terms.Schedule.PerYear;
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        ReadOnlySpan<Lanes> further = Grid.FurtherDecline(Terms.Bump);
        Lanes lost = Lanes.Zero;
        for (int i = 0; i < all.Length; i++)
        {
            double lastDueDate = start + Math.Floor((all[i].Middle - start) * perYear) / perYear;
            Lanes yearsAccrued = times[i] - Create(lastDueDate);
            lost += each[i].Earned * yearsAccrued * Decline(ForwardIn(all[i]), discount, further, i);
        }

        return lost.Total();
    }

    /// <summary>What is known at a panel's nodes.</summary>
    private struct Nodes
    {
        /// <summary>The quadrature's weights × the expected income.</summary>
        public Lanes Earned;

        /// <summary>The weights × the chance that anyone lives.</summary>
        public Lanes Living;

        /// <summary>The income paid by then.</summary>
        public Lanes Paid;

        /// <summary>Of a refund's integral over all the panels before, the part in proportion to its amount.</summary>
        public Lanes PerAmount;

        /// <summary>The rest of that integral.</summary>
        public Lanes ApartFromAmount;
    }
}
