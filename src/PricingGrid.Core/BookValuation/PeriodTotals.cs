namespace PricingGrid.Core;

/// <summary>The payments of one series in each period of a report.</summary>
internal sealed class PeriodTotals
{
    /// <summary>A report lists no more periods than this: 150 years of months.</summary>
    public const int MaxPeriods = 1800;

    private readonly Column column = new();

    public CashFlowKind Kind { get; private set; }

    public ReadOnlySpan<double> Totals => column.Values[..Math.Min(MaxPeriods, column.Values.Length)];

    /// <summary>What is expected after the last period that is listed.</summary>
    public double Unlisted
    {
        get
        {
            if (column.Values.Length <= MaxPeriods)
                return 0;

            double total = 0;
            foreach (double amount in column.Values[Totals.Length..])
                total += amount;
            return total;
        }
    }

    public void Take(CashFlowSeries series, int periodsPerYear)
    {
        Kind = series.Kind;
        series.SumByPeriod(periodsPerYear, column);
    }
}
