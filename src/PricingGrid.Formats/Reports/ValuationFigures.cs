namespace PricingGrid.Formats;

/// <summary>How a figure of a valuation is shown.</summary>
internal enum FigureFormat
{
    Count,
    Money,

    /// <summary>Money, with its sign.</summary>
    Change,
    Years,

    /// <summary>A fraction as a percentage, with its sign.</summary>
    PercentChange,
}

/// <summary>One figure of a book or a group, which may not exist.</summary>
internal sealed record TotalsFigure(string Label, FigureFormat Format, Func<ValuationTotals, double?> Of);

/// <summary>The figures and the words that the printed totals and the report share.</summary>
internal static class ValuationFigures
{
    /// <summary>What a valuation gives for the book and for each group, in the order in which it is shown.</summary>
    public static IReadOnlyList<TotalsFigure> OfTotals(ValuationTotals book) =>
        [
            new("Contracts valued", FigureFormat.Count, totals => totals.Contracts),
            new("Rows in error", FigureFormat.Count, totals => totals.Errors),
            new("Income a year", FigureFormat.Money, totals => totals.Income),
            new("Value", FigureFormat.Money, totals => totals.Value),
            new("Value of income", FigureFormat.Money, totals => totals.IncomeValue),
            new("Value of death benefits", FigureFormat.Money, totals => totals.DeathBenefitValue),
            new("Value of expenses", FigureFormat.Money, totals => totals.ExpenseValue),
            new("Duration, years", FigureFormat.Years, totals => totals.HasDuration ? totals.Duration : null),
            new("Convexity", FigureFormat.Years, totals => totals.HasConvexity ? totals.Convexity : null),
            .. book.KeyRates.Select(
                (key, i) =>
                    new TotalsFigure($"Key rate duration at {key.Years} years", FigureFormat.Years, totals =>
                        totals.KeyRates.ElementAtOrDefault(i)?.Duration
                    )
            ),
        ];

    /// <summary>The three estimates of longevity risk, each with its name.</summary>
    public static (string Label, Estimate Estimate)[] OfLongevity(LongevityResult result, Longevity asked)
    {
        const double DefaultConfidence = 0.995;
        string level = $"{(asked.HasConfidence ? asked.Confidence : DefaultConfidence):0.####%}";
        return
        [
            ("Mean", result.Mean),
            ($"Percentile at {level}", result.Percentile),
            ("Mean beyond that", result.TailMean),
        ];
    }

    /// <summary>Null if every row was valued.</summary>
    public static string? DescribeErrors(ValuationTotals book) =>
        book.Errors == 0
            ? null
            : $"{book.Errors:N0} of {book.Errors + book.Contracts:N0} rows could not be valued, and {(book.Errors == 1 ? "is" : "are")} in none of the totals.";

    public static string NameOf(ValuationTotals group) => group.Name.Length > 0 ? group.Name : "(no group)";

    /// <summary>A change as a fraction of the book's value; null if that is 0.</summary>
    public static double? ShareOf(ValuationTotals book, double change) => book.Value == 0 ? null : change / book.Value;

    /// <summary>Null if no scenario shifts the rates.</summary>
    public static string? DescribeShifts(ValuationRequest request) =>
        request.Scenarios.Any(scenario => scenario.RateShift != 0)
            ? "A shift of rates is added to the force of interest: 1% takes an effective 5% to 6.06%."
            : null;

    public static int PeriodsPerYear(ValuationRequest request) =>
        request.CashFlowFrequency switch
        {
            Frequency.Monthly => 12,
            Frequency.Quarterly => 4,
            Frequency.Semiannual => 2,
            _ => 1,
        };

    public static double Total(this PeriodCashFlow flow) => flow.Income + flow.DeathBenefit + flow.Expenses;

    /// <summary>A pattern that both .NET and a spreadsheet understand.</summary>
    public static string Pattern(this FigureFormat format) =>
        format switch
        {
            FigureFormat.Count => "#,##0",
            FigureFormat.Money => "#,##0.00",
            FigureFormat.Change => "+#,##0.00;-#,##0.00;0.00",
            FigureFormat.PercentChange => "+0.00%;-0.00%;0.00%",
            _ => "0.00",
        };

    public static string Show(this FigureFormat format, double? figure) =>
        figure?.ToString(format.Pattern(), System.Globalization.CultureInfo.InvariantCulture) ?? "";
}
