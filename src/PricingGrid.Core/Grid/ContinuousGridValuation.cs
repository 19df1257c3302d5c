using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>
/// Values a continuous income, and sums paid at the moment of death, at eight interests. The panels are so short that
/// the integral over each is a short series in the rise (see <see cref="PanelSeries"/>), and survival is a polynomial.
/// Lump sums are integrated by parts, as in <see cref="ContinuousValuation"/>.
/// </summary>
internal sealed class ContinuousGridValuation : GridValuation
{
    private readonly GridPanels panels = new();
    private readonly ContinuousGridRefund refund;

    // A series for each panel.
    private readonly Column income = new();

    // What waiting for the death saves on a lump sum: at the lowest interest, and for each unit of rise.
    private readonly Column saved = new();
    private readonly Column savedPerRise = new();

    // The value of what is left of the lump sum when its cover ends.
    private double leftUnpaid;

    public ContinuousGridValuation() => refund = new ContinuousGridRefund(panels);

    public override bool TryPrepare(ResolvedContract contract, Interest lowest)
    {
        // Quadrature is not exact across the kinks of a user's own function, so other panels would give other digits.
        bool hasUsersOwn =
            lowest is FunctionInterest || contract.Annuitant.IsUsersOwn || contract.Partner is { IsUsersOwn: true };
        if (contract.Benefits.PaysAccruedIncome || hasUsersOwn)
            return false;

        panels.Cut(contract, lowest);
        ReadOnlySpan<GridPanel> all = panels.All;
        Span<Lanes> incomeSeries = income.Resize(all.Length);
        for (int i = 0; i < all.Length; i++)
            panels.WriteSeries(i, panels.WeightedIncome(i), out incomeSeries[i]);

        if (contract.OnDeath.DeductsIncome)
            refund.Prepare();
        else if (contract.OnDeath.IsLumpSum)
            PrepareLumpSum(contract.OnDeath.RunOffRate);
        return true;
    }

    public override void TakeRises(in Lanes rises) => panels.TakeRises(rises);

    public override Lanes Income() => ValueOf(income, atEnd: 0);

    public override Lanes LumpSumOfOne() =>
        Lanes.One - ValueOf(saved, leftUnpaid) - panels.Rises * ValueOf(savedPerRise, atEnd: 0);

    public override void SolveRefund(in RefundEquation equation, ref GridRoots roots) =>
        refund.Solve(equation, ref roots);

    private void PrepareLumpSum(double runOffRate)
    {
        ReadOnlySpan<GridPanel> covered = panels.Covered;
        Span<Lanes> savedSeries = saved.Resize(covered.Length);
        Span<Lanes> perRiseSeries = savedPerRise.Resize(covered.Length);
        for (int i = 0; i < covered.Length; i++)
        {
            Lanes living = panels.WeightedLiving(i);
            Lanes amount = Lanes.One - panels.Times(i) * runOffRate;
            panels.WriteSeries(i, living * (covered[i].Forward * amount + Create(runOffRate)), out savedSeries[i]);
            panels.WriteSeries(i, living * amount, out perRiseSeries[i]);
        }

        leftUnpaid = covered[^1].PureEndowmentAtEnd * (1 - covered[^1].End * runOffRate);
    }

    /// <summary>Discounts the panels' integrals back to time 0, from a sum at the end of the last one.</summary>
    [MethodImpl(Exponent.Kernel)]
    private Lanes ValueOf(Column series, double atEnd)
    {
        ReadOnlySpan<Lanes> integrals = series.Vectors;
        ReadOnlySpan<GridPanel> all = panels.All[..integrals.Length];
        ReadOnlySpan<Lanes> discounts = panels.HalfWidthDiscounts;
        Lanes rises = panels.Rises;
        Lanes value = Create(atEnd);
        for (int i = integrals.Length - 1; i >= 0; i--)
        {
            Lanes overHalf = discounts[all[i].WidthIndex];
            value = FusedMultiplyAdd(value, overHalf, LanePolynomial.At(integrals[i], rises)) * overHalf;
        }

        return value;
    }
}
