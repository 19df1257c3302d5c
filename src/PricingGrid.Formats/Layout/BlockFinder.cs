namespace PricingGrid.Formats;

/// <summary>Finds the blocks of figures in a sheet, above or beside one another, among its titles and notes.</summary>
internal static class BlockFinder
{
    private const int MostBlocks = 300;
    private const int MostLinesAbove = 40;

    public static List<Block> Find(LoadedSheet sheet, RowKey key)
    {
        var keys = KeyColumns(sheet, key);
        var blocks = keys.Select(
                (column, i) =>
                    new Band(
                        key,
                        column,
                        Left: i == 0 ? 0 : column,
                        Right: i + 1 < keys.Count ? keys[i + 1] : sheet.Width
                    )
            )
            .SelectMany(band => Stacked(sheet, band))
            .Where(block => block.FigureColumns.Count > 0)
            .Take(MostBlocks + 1)
            .ToList();
        return blocks.Count <= MostBlocks
            ? blocks
            : throw Refusal.OfContent(
                $"The file has more than {MostBlocks} blocks of figures. Keep only the one that you need."
            );
    }

    // Those headed as keys, or else the first whose cells read as keys and change from row to row about as often as any.
    private static List<int> KeyColumns(LoadedSheet sheet, RowKey key)
    {
        var columns = Enumerable.Range(0, sheet.Width).ToList();
        var headed = columns.FindAll(column =>
            sheet
                .Rows.SkipWhile(row => !key.Header.IsMatch(row[column]) || Headers.IsProperty(row))
                .Take(MostLinesAbove)
                .Any(row => key.Read(row[column]) is not null)
        );
        if (headed.Count > 0)
            return headed;

        var keys = columns
            .Take(8)
            .Select(column => sheet.Rows.Select(row => key.Read(row[column])).OfType<double>().ToList())
            .ToList();
        var changes = keys.ConvertAll(values => values.Zip(values.Skip(1)).Count(pair => pair.First != pair.Second));
        var first = changes.FindIndex(count => count > 0 && 3 * count >= changes.Max());
        if (first >= 0 && first + 1 < keys.Count && Counts(keys[first]) && Counts(keys[first + 1]))
            throw Refusal.OfContent(
                $"Columns {GridRow.Letter(first)} and {GridRow.Letter(first + 1)} could each hold {key.Noun}. Give the right one a header that says so."
            );
        return first < 0 ? [] : [first];
    }

    private static bool Counts(List<double> values) =>
        values.Count > 3 && values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1);

    private static IEnumerable<Block> Stacked(LoadedSheet sheet, Band band)
    {
        List<GridRow> above = [],
            rows = [],
            skipped = [],
            pending = [];
        var last = double.NegativeInfinity;
        foreach (var row in sheet.Rows)
        {
            if (
                band.Key.Read(row[band.KeyColumn]) is not { } value
                || !(band.Figures(row).Any(NumberCell.IsNumber) || IsGap(row, value))
            )
            {
                pending.Add(row);
                continue;
            }
            if (rows.Count > 0 && pending.Count > 0 && (value <= last || pending.Any(IsNewHeader)))
            {
                yield return Finish();
                (rows, skipped) = ([], []);
            }
            if (rows.Count == 0)
                above = [.. (pending.Any(IsHeader) ? pending : above.Concat(pending)).TakeLast(MostLinesAbove)];
            else
                skipped.AddRange(pending);
            pending.Clear();
            rows.Add(row);
            last = value;
        }
        if (rows.Count > 0)
            yield return Finish();

        Block Finish() => new(sheet, band, above, rows, skipped, pending.FirstOrDefault());

        // A row with a key and no figure is data if it follows the header or goes on from the row above; otherwise it is a numbered note.
        bool IsGap(GridRow row, double value) =>
            pending is [.., var previous]
                ? band.HeadsKeys(previous)
                : rows.Count > 0 && (value > last || band.Figures(row).All(NumberCell.IsMissing));

        bool IsHeader(GridRow row) =>
            band.HeadsKeys(row) || (!row[0].StartsWith('#') && !band.Figures(row).All(NumberCell.IsMissing));

        // A header that is printed again on each page starts nothing new, and nor does a row of figures under a mistyped key.
        bool IsNewHeader(GridRow row) =>
            IsHeader(row)
            && (band.HeadsKeys(row) || !band.Figures(row).Any(NumberCell.IsNumber))
            && !above.Any(line => line.Cells.SequenceEqual(row.Cells));
    }
}
