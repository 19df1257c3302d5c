namespace PricingGrid.Gateway;

/// <summary>The rows of a book's results that have no price.</summary>
internal static class BadRows
{
    private const int Most = 100,
        LongestText = 2000;

    public static ValueTask<BadRow[]> FirstAsync(IList<BookColumn> columns, IAsyncEnumerable<ResultBlock> results) =>
        results.SelectMany(block => In(columns, block)).Take(Most).ToArrayAsync();

    private static IEnumerable<BadRow> In(IList<BookColumn> columns, ResultBlock block)
    {
        IList<string>? ids = Texts("id"),
            statuses = Texts("status"),
            errors = Texts("error");
        return Enumerable
            .Range(0, block.RowCount)
            .Where(row => statuses![row] != "ok")
            .Select(row => new BadRow
            {
                Position = block.Offset + row + 1,
                Id = Shortened(ids?[row] ?? ""),
                Status = statuses![row],
                Error = Shortened(errors![row]),
            });

        // A book's own columns come first and keep their headings, however those are spelt.
        IList<string>? Texts(string field) =>
            (
                columns.Zip(block.Columns).FirstOrDefault(pair => pair.First.Field == field).Second
                ?? block.Columns.LastOrDefault(column => column.Name.Equals(field, StringComparison.OrdinalIgnoreCase))
            )?.Texts;
    }

    private static string Shortened(string text) =>
        text.Length <= LongestText ? text : $"{string.Concat(text.EnumerateRunes().Take(LongestText / 2))}…";
}
