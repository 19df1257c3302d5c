using PricingGrid.Formats;
using static PricingGrid.Formats.FigureFormat;

namespace PricingGrid.Cli;

/// <summary>Prints a valuation's totals.</summary>
internal static class ValuationText
{
    // The report and --json have the rest.
    private const int MaxLines = 50;

    public static void Print(ValuationRequest request, ValuationResponse summary)
    {
        ValuationTotals book = summary.Total;
        TextTable.Print(
            ["Whole book", ">"],
            ValuationFigures
                .OfTotals(book)
                .Select(figure => new[] { figure.Label, figure.Format.Show(figure.Of(book)) })
        );
        PrintTable(["Group", ">Contracts", ">Errors", ">Income a year", ">Value", ">Duration"], summary.Groups, group =>
            [
                ValuationFigures.NameOf(group),
                Count.Show(group.Contracts),
                Count.Show(group.Errors),
                Money.Show(group.Income),
                Money.Show(group.Value),
                Years.Show(group.HasDuration ? group.Duration : null),
            ]
        );
        PrintTable(["Scenario", ">Value", ">Change", ">Change, %"], book.Scenarios, scenario =>
            [
                scenario.Name,
                Money.Show(scenario.Value),
                Change.Show(scenario.Change),
                PercentChange.Show(ValuationFigures.ShareOf(book, scenario.Change)),
            ]
        );
        if (ValuationFigures.DescribeShifts(request) is { } shifts)
            Console.WriteLine(shifts);
        PrintTable(
            ["Longevity risk", ">Value", ">Change, %", ">Standard error"],
            summary.Longevity is { } longevity ? ValuationFigures.OfLongevity(longevity, request.Longevity) : [],
            each =>
                [
                    each.Label,
                    Money.Show(each.Estimate.Value),
                    PercentChange.Show(ValuationFigures.ShareOf(book, each.Estimate.Value - book.Value)),
                    Money.Show(each.Estimate.StandardError),
                ]
        );
    }

    private static void PrintTable<T>(string[] headings, IReadOnlyList<T> items, Func<T, string[]> cellsOf)
    {
        if (items.Count == 0)
            return;

        Console.WriteLine();
        TextTable.Print(headings, items.Take(MaxLines).Select(cellsOf));
        if (items.Count > MaxLines)
            Console.WriteLine($"There are {items.Count - MaxLines:N0} more, which --json and an xlsx report give.");
    }
}
