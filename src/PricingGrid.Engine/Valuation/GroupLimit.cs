namespace PricingGrid.Engine;

/// <summary>
/// Refuses a book as soon as its rows name too many groups. Each group has cash flows of its own, in the answer and
/// in every chunk of a job, so shorter periods leave room for fewer groups.
/// </summary>
/// <param name="frequency">The request's <c>cashFlowFrequency</c>.</param>
/// <param name="field">The path of the request's contracts.</param>
internal sealed class GroupLimit(Frequency frequency, string field)
{
    private const int MaxGroups = 1000;
    private const int MaxGroupsTimesPeriods = 1200;
    private const int LongestName = 1000;

    private readonly int maxGroups = Math.Min(
        MaxGroups,
        MaxGroupsTimesPeriods / (int)ValuationReader.PeriodsOf(frequency)
    );
    private readonly HashSet<string> groups = [];
    private long rowsSeen;

    /// <summary>Takes the next row of the book, and returns it.</summary>
    public BulkQuote Check(BulkQuote row)
    {
        rowsSeen++;
        if (row.Group.Length == 0 || !groups.Add(row.Group))
            return row;

        long number = row.Row > 0 ? row.Row : rowsSeen;
        if (row.Group.Length > LongestName)
            throw new BadRequestException(
                field,
                $"The group of row {number} has more than {LongestName:N0} characters."
            );
        if (groups.Count <= maxGroups)
            return row;

        string allowed =
            maxGroups < MaxGroups
                ? $"{maxGroups:N0} at this cashFlowFrequency, and {MaxGroups:N0} with yearly cash flows"
                : $"{MaxGroups:N0}";
        throw new BadRequestException(
            field,
            $"There are too many groups by row {number}: a valuation may have {allowed}."
        );
    }
}
