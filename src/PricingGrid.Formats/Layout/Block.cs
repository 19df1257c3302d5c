namespace PricingGrid.Formats;

/// <summary>Rows of figures that share a column of keys, with the titles and headers above them.</summary>
internal sealed class Block
{
    private readonly List<GridRow> above;
    private readonly List<GridRow> skipped;
    private readonly GridRow? below;
    private readonly RowKey key;

    public Block(LoadedSheet sheet, RowKey key, int keyColumn, Range span, List<GridRow> above, List<GridRow> rows, List<GridRow> skipped, GridRow? below)
    {
        (Sheet, KeyColumn, Rows) = (sheet, keyColumn, rows);
        (this.key, this.above, this.skipped, this.below) = (key, above, skipped, below);
        Columns = [.. Enumerable.Range(span.Start.Value, span.End.Value - span.Start.Value).Where(column => column != keyColumn)];
        FigureColumns = [.. Columns.Where(column => column > keyColumn && rows.Any(row => NumberCell.IsNumber(row[column])))];
        Headers = new Headers(above, key, keyColumn, span.Start.Value, FigureColumns);
    }

    public LoadedSheet Sheet { get; }

    public int KeyColumn { get; }

    public IReadOnlyList<GridRow> Rows { get; }

    /// <summary>All but the key's.</summary>
    public IReadOnlyList<int> Columns { get; }

    /// <summary>Those to the right of the key that hold a number.</summary>
    public IReadOnlyList<int> FigureColumns { get; }

    public Headers Headers { get; }

    /// <summary>The filled cells of some rows and columns, as numbers. Any other text in them is refused.</summary>
    public List<(GridRow Row, int Column, WrittenNumber Number)> Numbers(IEnumerable<GridRow> rows, IReadOnlyList<int> columns, Reading reading)
    {
        CheckLeftOut(columns, reading);
        var cells = rows.SelectMany(row => columns.Select(column => (Row: row, Column: column))).Where(cell => !NumberCell.IsMissing(cell.Row[cell.Column])).ToList();
        var mark = reading.Selected<DecimalMark>("decimalMark") ?? MarkOf(cells);
        return cells.ConvertAll(cell => (cell.Row, cell.Column, NumberCell.Read(cell.Row[cell.Column], mark)
            ?? throw Refusal.OfContent($"{Refusal.Quote(cell.Row[cell.Column])} at {cell.Row.Place(cell.Column)} is not a number.")));
    }

    private DecimalMark MarkOf(List<(GridRow Row, int Column)> cells)
    {
        var (row, column) = cells.Find(cell => NumberCell.IsAmbiguous(cell.Row[cell.Column]));
        if (row is null)
            return DecimalMark.Point;
        return Shown(cells.Select(cell => cell.Row[cell.Column]))
            ?? Shown(Rows.SelectMany(each => each.Cells))
            ?? (Sheet.HasDecimalPoints && row[column].Contains('.')
                ? DecimalMark.Point
                : throw Reading.Ask<DecimalMark>("decimalMark", $"The mark in {Refusal.Quote(row[column])} at {row.Place(column)} could part decimals or thousands."));

        static DecimalMark? Shown(IEnumerable<string> texts) =>
            texts.Select(NumberCell.MarkShownBy).OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
    }

    // A row whose key is mistyped must not vanish in silence. At an edge it may be a total or a parameter, so that only warns.
    private void CheckLeftOut(IReadOnlyList<int> columns, Reading reading)
    {
        bool HasNumber(GridRow row) => columns.Any(column => NumberCell.IsNumber(row[column]));
        string Fault(GridRow row) => $"{Refusal.Quote(row[KeyColumn])} at {row.Place(KeyColumn)} is not {key.Noun}";

        if (key == RowKey.Date)
            return;
        if (skipped.Find(row => HasNumber(row) && !key.Header.IsMatch(row[KeyColumn])) is { } inner)
            throw Refusal.OfContent($"{Fault(inner)}.");
        var before = above.LastOrDefault(row => row.Number == Rows[0].Number - 1 && columns.Any(column => row[column].AsSpan().ContainsAny('.', ',')));
        foreach (var edge in new[] { before, below }.OfType<GridRow>().Where(HasNumber).Where(row => row == before || row.Number == Rows[^1].Number + 1))
            reading.Warn($"{Fault(edge)}, so that row is left out.");
    }
}
