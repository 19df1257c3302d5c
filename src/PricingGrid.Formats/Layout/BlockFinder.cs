namespace PricingGrid.Formats;

/// <summary>Finds the blocks of figures in a sheet, above or beside one another, among its titles and notes.</summary>
internal static class BlockFinder
{
    public const int MaxLinesAbove = 40;

    private const int MaxBlocks = 300;

    /// <summary>The blocks whose keys run down a column or, on better evidence, across a row. They count only if one is of use.</summary>
    public static List<Block> FindEitherWay(LoadedSheet sheet, RowKey key, Reading reading, Predicate<Block> isOfUse)
    {
        List<Block> down = IfOfUse(Find(sheet, key, reading));
        if (down.Exists(block => block.Evidence != KeyEvidence.Inferred) || sheet.Transposed() is not { } transposed)
            return down;
        // A doubt about the rows is no reason to refuse columns that can be read.
        List<Block> across = IfOfUse(reading.Try(() => Find(transposed, key, reading)).Result ?? []);
        return Longest(across) > Longest(down) ? across : down;

        List<Block> IfOfUse(List<Block> blocks) => blocks.Exists(isOfUse) ? blocks : [];

        static int Longest(List<Block> blocks) => blocks.Select(block => block.Rows.Count).DefaultIfEmpty().Max();
    }

    /// <summary>The blocks whose keys run down a column.</summary>
    public static List<Block> Find(LoadedSheet sheet, RowKey key, Reading reading)
    {
        List<Block> blocks =
        [
            .. new KeyColumns(sheet, key, reading)
                .Bands()
                .SelectMany(band => Stacked(sheet, band))
                .Where(block => block.FigureColumns.Count > 0)
                .Take(MaxBlocks + 1),
        ];
        return blocks.Count <= MaxBlocks
            ? Halves.Join(blocks)
            : throw Refusal.OfContent(
                $"The file has more than {MaxBlocks} blocks of figures. Name the one that you need with select.range or select.where."
            );
    }

    private static IEnumerable<Block> Stacked(LoadedSheet sheet, Band band)
    {
        List<GridRow> above = [];
        List<GridRow> rows = [];
        List<GridRow> skipped = [];
        List<GridRow> pending = [];
        double lastKey = double.NegativeInfinity;
        foreach (GridRow row in sheet.Rows.Select(band.WithoutMergedTitle))
        {
            if (
                band.Key.Read(row[band.KeyColumn]) is not { } key
                || !(band.Figures(row).Any(NumberCell.IsNumber) || IsGap(row, key))
            )
            {
                pending.Add(row);
                continue;
            }
            if (rows.Count > 0 && pending.Count > 0 && (key <= lastKey || pending.Exists(IsNewHeader)))
            {
                yield return Finish();
                rows = [];
                skipped = [];
            }
            if (rows.Count == 0)
                above = [.. (pending.Exists(IsHeader) ? pending : above.Concat(pending)).TakeLast(MaxLinesAbove)];
            else
                skipped.AddRange(pending);
            pending.Clear();
            rows.Add(row);
            lastKey = key;
        }
        if (rows.Count > 0)
            yield return Finish();

        Block Finish()
        {
            GridRow? below = pending.FirstOrDefault(row => row.Number == rows[^1].Number + 1);
            return new Block(sheet, band, rows, new RowsAround(above, skipped, below is null ? [] : [below]));
        }

        // A row with a key and no figure is data if it follows the header or goes on from the row above; otherwise it is a numbered note.
        bool IsGap(GridRow row, double key) =>
            pending is [.., var previous]
                ? band.HeadsKeys(previous)
                : rows.Count > 0 && (key > lastKey || band.Figures(row).All(NumberCell.IsMissing));

        bool IsHeader(GridRow row) =>
            band.HeadsKeys(row) || (!row[0].StartsWith('#') && !band.Figures(row).All(NumberCell.IsMissing));

        // A header that is printed again on each page starts nothing new, and nor does a row of figures under a mistyped key.
        bool IsNewHeader(GridRow row) =>
            IsHeader(row)
            && (band.HeadsKeys(row) || !band.Figures(row).Any(NumberCell.IsNumber))
            && !above.Exists(line => line.Cells.SequenceEqual(row.Cells));
    }
}
