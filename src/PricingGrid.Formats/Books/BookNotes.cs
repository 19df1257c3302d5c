namespace PricingGrid.Formats;

/// <summary>What a user should know about how a book was read: remarks on its columns, and things that some rows have in common.</summary>
internal sealed class BookNotes
{
    private const int MaxRemarks = 50;
    private const int MaxListed = 40;

    private readonly List<string> remarks = [];

    // The findings are constants, so a million rows need not hash their text.
    private readonly Dictionary<string, Tally> tallies = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whole only once every row has been read.</summary>
    public IEnumerable<string> Warnings => [.. remarks, .. tallies.Select(each => Describe(each.Key, each.Value))];

    public static string Listed(IReadOnlyList<string> items) =>
        string.Join(", ", items.Take(MaxListed))
        + (items.Count > MaxListed ? $" and {items.Count - MaxListed:N0} more" : "");

    public void Add(string remark)
    {
        if (remarks.Count < MaxRemarks)
            remarks.Add(remark);
    }

    /// <summary>Counts a row under a finding, which is a constant that goes on from "In 3 rows, ".</summary>
    public void Count(string finding, int row)
    {
        if (!tallies.TryGetValue(finding, out Tally? tally))
            tallies[finding] = tally = new Tally(row);
        if (tally.LastRow != row)
            tally.Rows++;
        tally.LastRow = row;
    }

    public void RestartCounts() => tallies.Clear();

    private static string Describe(string finding, Tally tally) =>
        tally.Rows == 1
            ? $"In 1 row (row {tally.FirstRow}), {finding}"
            : $"In {tally.Rows:N0} rows (the first is row {tally.FirstRow}), {finding}";

    private sealed class Tally(int firstRow)
    {
        public int FirstRow => firstRow;

        public int LastRow { get; set; }

        public long Rows { get; set; }
    }
}
