namespace PricingGrid.Formats;

/// <summary>Rows of figures that share a column of keys, with the titles and headers above them.</summary>
internal sealed class Block
{
    private readonly List<GridRow> above;
    private readonly List<GridRow> skipped;
    private readonly GridRow? below;
    private readonly Band band;

    public Block(LoadedSheet sheet, Band band, List<GridRow> above, List<GridRow> rows, List<GridRow> skipped, GridRow? below)
    {
        (Sheet, Rows, this.band, this.above, this.skipped, this.below) = (sheet, rows, band, above, skipped, below);
        FigureColumns = [.. band.FigureColumns.Where(column => rows.Any(row => NumberCell.IsNumber(row[column])))];
        Headers = new Headers(above, band, FigureColumns);
    }

    public LoadedSheet Sheet { get; }

    public int KeyColumn => band.KeyColumn;

    public IReadOnlyList<GridRow> Rows { get; }

    /// <summary>All but the key's.</summary>
    public IEnumerable<int> Columns => band.Columns;

    /// <summary>Those that hold figures.</summary>
    public IReadOnlyList<int> FigureColumns { get; }

    public Headers Headers { get; }

    /// <summary>The filled cells of some rows and columns, as numbers. Any other text is refused. Among counts, 1,234 and 1.234 are thousands.</summary>
    public List<(GridRow Row, int Column, WrittenNumber Number)> Numbers(IEnumerable<GridRow> rows, IReadOnlyList<int> columns, Reading reading, bool areCounts = false)
    {
        CheckLeftOut(columns, reading);
        var cells = rows.SelectMany(row => columns.Select(column => (Row: row, Column: column))).Where(cell => !NumberCell.IsMissing(cell.Row[cell.Column])).ToList();
        var mark = reading.Selected<DecimalMark>("decimalMark") ?? MarkOf(cells, areCounts);
        return cells.ConvertAll(cell => (cell.Row, cell.Column, NumberCell.Read(cell.Row[cell.Column], mark)
            ?? throw Refusal.OfContent($"{Refusal.Quote(cell.Row[cell.Column])} at {cell.Row.Place(cell.Column)} is not a number.")));
    }

    private DecimalMark MarkOf(List<(GridRow Row, int Column)> cells, bool areCounts)
    {
        var (row, column) = cells.Find(cell => NumberCell.IsAmbiguous(cell.Row[cell.Column]));
        if (row is null)
            return DecimalMark.Point;
        if ((Shown(cells.Select(cell => cell.Row[cell.Column])) ?? Shown(Rows.SelectMany(each => each.Cells))) is { } shown)
            return shown;
        return (row[column].Contains('.'), Sheet.HasDecimalPoints, areCounts) switch
        {
            (true, _, true) => DecimalMark.Comma,
            (false, _, true) or (true, true, _) => DecimalMark.Point,
            _ => throw Reading.Ask<DecimalMark>("decimalMark", $"The mark in {Refusal.Quote(row[column])} at {row.Place(column)} could part decimals or thousands."),
        };

        static DecimalMark? Shown(IEnumerable<string> texts) =>
            texts.Select(NumberCell.MarkShownBy).OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
    }

    // A row whose key is mistyped must not vanish in silence. At an edge it may be a total or a parameter, so that only warns.
    private void CheckLeftOut(IReadOnlyList<int> columns, Reading reading)
    {
        bool HasFigures(GridRow row) => !band.HeadsKeys(row) && columns.Any(column => NumberCell.IsNumber(row[column]));
        string Fault(GridRow row) => $"{Refusal.Quote(row[KeyColumn])} at {row.Place(KeyColumn)} is not {band.Key.Noun}";

        if (band.Key == RowKey.Date)
            return;
        if (skipped.Find(HasFigures) is { } inner)
            throw Refusal.OfContent($"{Fault(inner)}.");
        // Whole numbers above the figures are durations or years, unless the header has already been.
        if (above is [.., var before] && HasFigures(before)
            && ((above is [.., var header, _] && band.HeadsKeys(header)) || columns.Any(column => before[column].AsSpan().ContainsAny('.', ','))))
            reading.Warn($"{Fault(before)}, so that row is left out.");
        if (below is not null && below.Number == Rows[^1].Number + 1 && HasFigures(below))
            reading.Warn($"{Fault(below)}, so that row is left out.");
    }
}
