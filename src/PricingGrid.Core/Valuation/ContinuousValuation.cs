using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Values what is paid as a steady flow or at the moment of death, by Gauss-Legendre quadrature.
/// A lump sum B(t) is integrated by parts, so that only survival S is needed and never a density. With discount v,
/// its value up to T is B(0) − B(T) v(T) S(T) + ∫ S (B v)′ dt.
/// </summary>
internal sealed class ContinuousValuation : Valuation
{
    private readonly Panels panels = new(MostVectors);

    private readonly Column nodes = new();

    // The part of a panel that was sampled last, which the bumps of the same price use again.
    private readonly Sample part = new();
    private double partEnd,
        partWidth;

    public override bool IsSmooth => true;

    private Span<Nodes> AllNodes =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.As<Lanes, Nodes>(ref MemoryMarshal.GetReference(nodes.Vectors)),
            panels.All.Length
        );

    /// <summary>Finds the panel in which a cash refund is used up, and solves within it on the polynomial through its nodes.</summary>
    public override double Guess(double least, double slope)
    {
        if (Terms.Annuity.DeathBenefit is not CashRefund { Share: > 0 and var share })
            return least;

        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> sums = AllNodes;
        double lowest = share * least,
            rise = slope / share,
            before = 0;
        int i = 0;
        while (i + 1 < all.Length && all[i + 1].Paid <= lowest)
            i++;
        for (int first = i; i < all.Length && all[i].Start <= Terms.CoverEnd; i++)
        {
            // By how much the refund's value is above the line, at the panel's start.
            double gap =
                all[i].Paid
                - rise * (all[i].Paid - lowest)
                + (sums[i].ApartFromAmount - all[i].Paid * sums[i].PerAmount).Total();
            if (i > first && gap <= 0)
                return RootIn(i - 1, before, gap, 1 - rise - sums[i - 1].PerAmount.Total()) * (1 / share);
            if (i > first && gap >= before)
                break;
            before = gap;
        }

        return Math.Max(least, all[Math.Max(0, i - 2)].Paid / share);
    }

    protected override bool Suits(Interest interest) => Panels.Suit(Terms, interest);

    protected override void Lay()
    {
        panels.Cut(Terms);
        ReadOnlySpan<Panel> all = panels.All;
        nodes.Resize(all.Length * Unsafe.SizeOf<Nodes>() / Unsafe.SizeOf<Lanes>());
        Span<Lanes> times = Grid.Lay(all.Length, panels.Stride);
        Span<Nodes> each = AllNodes;
        for (int i = 0; i < all.Length; i++)
        {
            Lanes elapsed = all[i].Width * GaussLegendre.Nodes;
            (times[i], each[i].Paid) = (Create(all[i].Start) + elapsed, Create(all[i].Paid) + all[i].Rate * elapsed);
        }
    }

    protected override void Survive()
    {
        double certainEnd = Terms.Schedule.CertainEnd,
            aliveAtStart = 1;
        if (certainEnd > Terms.Schedule.Start)
        {
            Extra.TakeLivesAt(Terms, Terms.Schedule.Start);
            aliveAtStart = Extra.Anyone.Values[0];
        }

        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> share = Grid.Paying.Vectors,
            alive = Grid.Anyone.Vectors;
        Span<Nodes> each = AllNodes;
        for (int i = 0; i < all.Length; i++)
        {
            Lanes weights = all[i].Width * GaussLegendre.Weights;
            each[i].Earned = weights * all[i].Rate * (all[i].Middle < certainEnd ? Create(aliveAtStart) : share[i]);
            each[i].Living = weights * alive[i];
        }
    }

    protected override void Sum(bool isNewBasis)
    {
        if (isNewBasis)
            partEnd = double.NaN;
        if (Terms.Annuity.DeathBenefit is Core.CashRefund)
        {
            SumCashRefund(Grid.FurtherDecline(Terms));
            return;
        }

        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        Lanes income = Lanes.Zero;
        for (int i = 0; i < each.Length; i++)
            income += each[i].Earned * discount[i];
        Income = income.Total();
        if (Terms.Schedule.PerYear > 0)
            Income -= LostInterest();
        if (Terms.Annuity.DeathBenefit is InstalmentRefund)
            SumInstalments();
    }

    protected override Worth CashRefund(double amount)
    {
        double usedUp = Terms.Schedule.TimeToPay(amount),
            end = usedUp < Terms.CoverEnd ? usedUp : Terms.CoverEnd;
        if (end == 0)
            return default;

        double received = end == usedUp ? amount : Terms.Schedule.PaidBy(end);
        int index = TakePart(end, received, Terms.CoverEndsAtAge && Terms.CoverEnd <= usedUp);
        ref readonly Panel panel = ref panels.All[index];
        ReadOnlySpan<Lanes> further = part.FurtherDecline(Terms),
            alive = part.Anyone.Vectors,
            discount = part.Discount.Vectors;
        Lanes decline = Decline(Terms.Basis.Interest.FinalForward + panel.Excess, discount, further, 0);
        Lanes weights = partWidth * GaussLegendre.Weights * alive[0],
            totals = Create(panel.Paid) + panel.Rate * partWidth * GaussLegendre.Nodes;
        double outlives = (alive[1] * discount[1]).ToScalar();
        double onDeath = 1 - outlives - (AllNodes[index].PerAmount + weights * decline).Total();
        double rest = (
            AllNodes[index].ApartFromAmount + weights * (decline * totals - discount[0] * panel.Rate)
        ).Total();
        return new Worth(amount * onDeath + (received * outlives + rest), onDeath);
    }

    protected override Worth Instalments(double amount)
    {
        int index = TakePart(Math.Min(Terms.Schedule.TimeToPay(amount), Terms.Horizon), amount, atFixedAge: false);
        Lanes toHeirs =
            AllNodes[index].ApartFromAmount
            + InstalmentsOver(partWidth * panels.All[index].Rate, part.Anyone.Vectors[0], part.Discount.Vectors[0]);
        return new Worth(toHeirs.Total(), part.Discount.Values[^1] * (1 - part.Anyone.Values[^1]));
    }

    protected override double Bequest(double years)
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors,
            discount = Grid.Discount.Vectors,
            further = Grid.FurtherDecline(Terms);
        Lanes kept = Lanes.Zero;
        for (int i = 0; i < all.Length && all[i].Middle < years; i++)
            kept +=
                each[i].Living
                * (
                    Decline(Terms.Basis.Interest.FinalForward + all[i].Excess, discount, further, i)
                        * (Lanes.One - times[i] / years)
                    + discount[i] / years
                );
        return 1 - kept.Total();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes InstalmentsOver(double income, Lanes alive, Lanes discount) =>
        income * GaussLegendre.Weights * discount * (Lanes.One - alive);

    /// <summary>The rate at which a vector's discount factors fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Decline(
        double forward,
        ReadOnlySpan<Lanes> discount,
        ReadOnlySpan<Lanes> further,
        int index
    ) => index < further.Length ? forward * discount[index] + further[index] : forward * discount[index];

    /// <summary>A complete annuity pays all that accrues, like a continuous one, but later: it loses the interest on what has accrued.</summary>
    private double LostInterest()
    {
        (double start, int perYear) = (Terms.Schedule.Start, Terms.Schedule.PerYear);
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Nodes> each = AllNodes;
        ReadOnlySpan<Lanes> times = Grid.Times.Vectors,
            discount = Grid.Discount.Vectors,
            further = Grid.FurtherDecline(Terms);
        Lanes lost = Lanes.Zero;
        for (int i = 0; i < all.Length; i++)
        {
            Lanes accrued = times[i] - Create(start + Math.Floor((all[i].Middle - start) * perYear) / perYear);
            lost +=
                each[i].Earned
                * accrued
                * Decline(Terms.Basis.Interest.FinalForward + all[i].Excess, discount, further, i);
        }

        return lost.Total();
    }

    private void SumCashRefund(ReadOnlySpan<Lanes> further)
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        double final = Terms.Basis.Interest.FinalForward;
        Lanes income = Lanes.Zero,
            perAmount = Lanes.Zero,
            rest = Lanes.Zero;
        int i = 0;
        foreach (ref Nodes each in AllNodes)
        {
            (each.PerAmount, each.ApartFromAmount) = (perAmount, rest);
            Lanes decline = Decline(final + all[i].Excess, discount, further, i);
            income += each.Earned * discount[i];
            perAmount += each.Living * decline;
            rest += each.Living * (decline * each.Paid - discount[i] * all[i].Rate);
            i++;
        }

        Income = income.Total();
    }

    private void SumInstalments()
    {
        ReadOnlySpan<Panel> all = panels.All;
        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors,
            discount = Grid.Discount.Vectors;
        Span<Nodes> each = AllNodes;
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < all.Length; i++)
            (each[i].ApartFromAmount, sum) = (
                sum,
                sum + InstalmentsOver(all[i].Width * all[i].Rate, alive[i], discount[i])
            );
    }

    /// <summary>Samples the part of a panel before a time, by which the income has paid so much, and then the time itself. Returns the panel's index.</summary>
    private int TakePart(double end, double received, bool atFixedAge)
    {
        int index = panels.Find(end);
        ref readonly Panel panel = ref panels.All[index];

        // A tiny price is lost in a time long after 0, but not in the income paid.
        double width = received < 1e-3 && panel.Rate > 0 ? (received - panel.Paid) / panel.Rate : end - panel.Start;
        if (end != partEnd || width != partWidth)
        {
            Span<Lanes> times = part.Lay(2);
            (times[0], times[1], partEnd, partWidth) = (
                Create(panel.Start) + width * GaussLegendre.Nodes,
                Create(end),
                end,
                width
            );
            part.TakeLives(Terms);
            part.TakeDiscount(Terms);
        }

        part.BumpLives(Terms, atFixedAge);
        part.BumpDiscount(Terms);
        return index;
    }

    /// <summary>The amount at which a gap closes within a panel. Its slope is a constant, less survival × discount and that product's interest.</summary>
    private double RootIn(int index, double atStart, double atEnd, double constant)
    {
        ref readonly Panel panel = ref panels.All[index];
        double income = panel.Rate * panel.Width,
            interest = (Terms.Basis.Interest.FinalForward + panel.Excess) * panel.Width;
        Lanes slope = Interpolant.Through(
            Grid.Anyone.Vectors[index] * Grid.Discount.Vectors[index],
            integralWeight: interest
        );
        return panel.Paid
            + income * Interpolant.Root(atStart / income, constant, slope, start: atStart / (atStart - atEnd));
    }

    /// <summary>What is known at a panel's nodes.</summary>
    private struct Nodes
    {
        // The quadrature's weights × the expected income, and × the chance that anyone lives; and the income paid by then.
        public Lanes Earned,
            Living,
            Paid;

        // A refund's integrals over all the panels before: the part in proportion to its amount, and the rest.
        public Lanes PerAmount,
            ApartFromAmount;
    }
}
