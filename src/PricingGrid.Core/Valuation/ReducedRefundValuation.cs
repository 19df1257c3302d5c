namespace PricingGrid.Core;

/// <summary>Discounts what a <see cref="RefundAfterFirstDeath"/> owes on each last death.</summary>
internal sealed class ReducedRefundValuation
{
    private readonly DeathsOfLife[] lives = [new(), new()];
    private int periods;

    // First deaths leave a refund only early on, so they are summed no further than the amounts have needed.
    private int periodsSummed;

    public void Set(CoveredDeaths annuitant, CoveredDeaths partner)
    {
        periods = annuitant.Periods;
        periodsSummed = -1;
        annuitant.CopyTo(lives[0].Deaths);
        partner.CopyTo(lives[1].Deaths);
    }

    public ValueAndSlope Value(double amount, in SurvivorShares shares, DueDates dates, Column discountAtEdges)
    {
        // A period's figures stand at the edge that ends it.
        ReadOnlySpan<double> paid = dates.PaidBefore.Values.Slice(1, periods);
        ReadOnlySpan<double> discount = discountAtEdges.Values.Slice(1, periods);
        SumFirstDeaths(paid, Bisection.CountAtMost(paid, amount));

        double value = 0;
        double slope = 0;
        for (int survivor = 0; survivor < 2; survivor++)
        {
            ReadOnlySpan<double> deaths = lives[survivor].Deaths.Values.Slice(1, periods);
            DeathsOfLife other = lives[1 - survivor];
            var refund = new RefundAfterFirstDeath(
                amount,
                shares,
                survivor,
                paid,
                other.ChanceBefore.Values,
                other.PaidChanceBefore.Values
            );
            for (int period = 0; period < deaths.Length && !refund.IsUsedUp; period++)
            {
                double claim = deaths[period] * discount[period];
                ValueAndSlope owed = refund.OwedOnLastDeath(period);
                value += claim * owed.Value;
                slope += claim * owed.Slope;
            }
        }

        return new ValueAndSlope(value, slope);
    }

    private void SumFirstDeaths(ReadOnlySpan<double> paid, int periodsNeeded)
    {
        if (periodsNeeded <= periodsSummed)
            return;

        // The solver's amounts rise, so this leaves room for the next.
        periodsSummed = Math.Min(periods, periodsNeeded + periodsNeeded / 2);
        foreach (DeathsOfLife life in lives)
        {
            life.ChanceBefore.Resize(Column.VectorsFor(periodsSummed + 1));
            life.PaidChanceBefore.Resize(Column.VectorsFor(periodsSummed + 1));
            RefundAfterFirstDeath.SumFirstDeaths(
                life.Deaths.Values.Slice(1, periodsSummed),
                paid,
                life.ChanceBefore.Values,
                life.PaidChanceBefore.Values
            );
        }
    }

    private sealed class DeathsOfLife
    {
        public Column Deaths { get; } = new();

        public Column ChanceBefore { get; } = new();

        public Column PaidChanceBefore { get; } = new();
    }
}
