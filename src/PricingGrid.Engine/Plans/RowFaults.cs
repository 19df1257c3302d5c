namespace PricingGrid.Engine;

/// <summary>What is wrong with a row of a book.</summary>
internal static class RowFaults
{
    /// <summary>What the book's reader could not read.</summary>
    public static Violation[] Unread(BulkQuote row) =>
        row.Faults.Count == 0 ? [] : [.. row.Faults.Select(fault => new Violation(fault.Field, fault.Description))];

    /// <summary>A cell that could not be read is not reported again as missing, and nothing is added to a fault of the whole row.</summary>
    public static Violation[] Joined(Violation[] unread, IEnumerable<Violation> refused) =>
        [.. unread, .. refused.Where(fault => !unread.Any(each => Explains(each, fault)))];

    /// <summary>Whether a book's field is the income for a shorter period than a year.</summary>
    public static bool IsPartOfIncome(string field) => field is "monthly_income" or "payment";

    private static bool Explains(Violation unread, Violation refused) =>
        unread.Field.Length == 0
        || unread.Field == refused.Field
        || (refused.Field == "income" && IsPartOfIncome(unread.Field));
}
