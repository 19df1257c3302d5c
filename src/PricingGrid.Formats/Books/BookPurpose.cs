namespace PricingGrid.Formats;

/// <summary>What a book is read for: to price new contracts, or to value contracts in force.</summary>
internal sealed record BookPurpose
{
    private BookPurpose(Basis? basis)
    {
        if (IsoDate.Read(basis?.ValuationDate ?? "") is { Year: > 1900 } date)
            ValuationDate = date;
        IsUnisex = basis is { Mortality: not null, MaleMortality: null, FemaleMortality: null };
    }

    /// <summary>
    /// A valuation needs an income, and takes a premium beside it. It reads <c>issue_date</c>, <c>received</c>,
    /// <c>group</c> and <c>count</c>, and keeps a start that is in the past.
    /// </summary>
    public bool IsValuation { get; private init; }

    /// <summary>The heading or letter of the column that gives each row's <c>group</c>. It may hold another field too.</summary>
    public string? GroupBy { get; private init; }

    /// <summary>The names of the results. A column with such a heading is filled in with that result.</summary>
    public IReadOnlyList<string> Results { get; private init; } = [];

    /// <summary>Places a year of two digits, and gives the age that a birth date is checked against.</summary>
    public DateOnly? ValuationDate { get; }

    /// <summary>Whether the basis is known to be the same for both sexes.</summary>
    public bool IsUnisex { get; }

    public static BookPurpose Pricing(Bulk job) =>
        new(job.Basis)
        {
            Results =
            [
                "status",
                "price",
                "income",
                "payment",
                "premium",
                "error",
                .. job.Measures.Select(Text.ColumnName),
            ],
        };

    public static BookPurpose Valuation(Basis? basis, IReadOnlyList<string> results, string? groupBy = null) =>
        new(basis)
        {
            IsValuation = true,
            Results = results,
            GroupBy = groupBy,
        };
}
