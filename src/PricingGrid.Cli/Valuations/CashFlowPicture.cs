using PricingGrid.Formats;
using ScottPlot;

namespace PricingGrid.Cli;

/// <summary>Draws a book's expected cash flows as a stacked bar for each period.</summary>
internal static class CashFlowPicture
{
    // The last periods are left out once they are below this share of the largest, which is less than a pixel.
    private const double Invisible = 0.001;

    private static readonly Kind[] Kinds =
    [
        new("Income", Color.FromHex("#0072b2"), flow => flow.Income),
        new("Death benefits", Color.FromHex("#d55e00"), flow => flow.DeathBenefit),
        new("Expenses", Color.FromHex("#009e73"), flow => flow.Expenses),
    ];

    public static Plot Of(ValuationTotals book, int periodsPerYear)
    {
        double[] totals = [.. book.CashFlows.Select(flow => flow.Total())];
        double largest = totals.DefaultIfEmpty().Max();
        int periods = Array.FindLastIndex(totals, total => total > Invisible * largest) + 1;

        var plot = new Plot();
        double[] tops = new double[periods];
        foreach (Kind kind in Kinds.Where(kind => book.CashFlows.Any(flow => kind.Of(flow) > 0)))
        {
            List<Bar> bars = [];
            for (int period = 0; period < periods; period++)
            {
                double bottom = tops[period];
                tops[period] += kind.Of(book.CashFlows[period]);
                bars.Add(
                    new Bar
                    {
                        Position = (period + 0.5) / periodsPerYear,
                        Size = periodsPerYear == 1 ? 0.85 : 1.0 / periodsPerYear,
                        ValueBase = bottom,
                        Value = tops[period],
                        FillColor = kind.Color,
                        LineWidth = 0,
                    }
                );
                bars[^1].FillStyle.AntiAlias = periodsPerYear == 1;
            }

            plot.Add.Bars(bars).LegendText = kind.Name;
        }

        string length = periodsPerYear switch
        {
            12 => "month",
            4 => "quarter",
            2 => "half-year",
            _ => "year",
        };
        string errors = book.Errors > 0 ? $" (rows in error, left out: {book.Errors:N0})" : "";
        plot.Title($"Expected payments in each {length}, not discounted{errors}", size: 16);
        Picture.Label(plot.Axes.Bottom, "Years from the valuation date", percent: false);
        Picture.Label(plot.Axes.Left, "", percent: false);
        plot.Axes.SetLimits(0, Math.Max(1, periods) / (double)periodsPerYear, 0, largest > 0 ? 1.05 * largest : 1);
        plot.Axes.Right.MinimumSize = 30;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.FontSize = 14;
        plot.ShowLegend(Alignment.UpperRight);
        return plot;
    }

    private sealed record Kind(string Name, Color Color, Func<PeriodCashFlow, double> Of);
}
