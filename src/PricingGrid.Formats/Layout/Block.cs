namespace PricingGrid.Formats;

/// <summary>Rows of figures that share a column of keys, with the titles and headers above them.</summary>
internal sealed class Block
{
    private const int MostLeftOut = 10;

    private readonly List<GridRow> above;
    private readonly List<GridRow> skipped;
    private readonly GridRow? below;
    private readonly Band band;

    public Block(
        LoadedSheet sheet,
        Band band,
        List<GridRow> above,
        List<GridRow> rows,
        List<GridRow> skipped,
        GridRow? below
    )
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
    public List<(GridRow Row, int Column, WrittenNumber Number)> Numbers(
        IEnumerable<GridRow> rows,
        IReadOnlyList<int> columns,
        Reading reading,
        bool areCounts = false
    )
    {
        CheckLeftOut(columns, reading);
        CheckMoved(band.Key == RowKey.Date ? rows : Rows, columns, reading);
        var cells = rows.SelectMany(row => columns.Select(column => (Row: row, Column: column)))
            .Where(cell => !NumberCell.IsMissing(cell.Row[cell.Column]))
            .ToList();
        var mark = reading.Selected<DecimalMark>("decimalMark") ?? MarkOf(cells, areCounts);
        return cells.ConvertAll(cell =>
            (
                cell.Row,
                cell.Column,
                NumberCell.Read(cell.Row[cell.Column], mark)
                    ?? throw Refusal.OfContent($"{NoNumber(cell.Row, cell.Column)}.")
            )
        );
    }

    /// <summary>Warns of columns of figures that play no part because of their headers.</summary>
    public void WarnOfLeftOut(IEnumerable<int> columns, string noun, Reading reading)
    {
        foreach (var column in columns)
            reading.Warn(
                $"Column {GridRow.Letter(column)} is left out, since its header {Text.Quoted(Headers.Name(column))} is not {noun}."
            );
    }

    private static string NoNumber(GridRow row, int column) =>
        $"{Text.Quoted(row[column])} at {row.Place(column)} is not a number";

    private DecimalMark MarkOf(List<(GridRow Row, int Column)> cells, bool areCounts)
    {
        var (row, column) = cells.Find(cell => NumberCell.IsAmbiguous(cell.Row[cell.Column]));
        if (row is null)
            return DecimalMark.Point;
        if (
            (Shown(cells.Select(cell => cell.Row[cell.Column])) ?? Shown(Rows.SelectMany(each => each.Cells))) is
            { } shown
        )
            return shown;
        return (row[column].Contains('.'), Sheet.HasDecimalPoints, areCounts) switch
        {
            (true, _, true) => DecimalMark.Comma,
            (false, _, true) or (true, true, _) => DecimalMark.Point,
            _ => throw Reading.Ask<DecimalMark>(
                "decimalMark",
                $"The mark in {Text.Quoted(row[column])} at {row.Place(column)} could part decimals or thousands."
            ),
        };

        static DecimalMark? Shown(IEnumerable<string> texts) =>
            texts.Select(NumberCell.MarkShownBy).OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
    }

    // In text, a decimal comma among commas makes two cells of one, and an empty cell among spaces makes none.
    private void CheckMoved(IEnumerable<GridRow> rows, IReadOnlyList<int> columns, Reading reading)
    {
        if (Sheet.Name is not null)
            return;
        if (
            Headers.Width is { } width
            && columns.All(column => column < width)
            && FirstTooWide(rows, width) is { } wide
        )
            reading.Warn(
                $"Row {wide.Number} has more cells than the header, so its figures may be split or in the wrong columns."
            );
        else if (
            Sheet.IsSpaced
            && Rows.Max(row => row.Cells.Length) is var most
            && rows.FirstOrDefault(row => row.Cells.Length < most) is { } narrow
        )
            reading.Warn(
                $"Row {narrow.Number} has fewer cells than others, and spaces do not show which are empty. They are taken to be the last."
            );
    }

    // Text past the header's end is a note, unless it is what other rows have in the last column.
    private GridRow? FirstTooWide(IEnumerable<GridRow> rows, int width)
    {
        var lastCells = Rows.Where(row => row.Cells.Length == width).Select(row => row[width - 1]).ToHashSet();
        return rows.FirstOrDefault(row => NumberCell.IsNumber(row[width]) || lastCells.Contains(row[width]));
    }

    // A row whose key or figure is mistyped must not vanish in silence. At an edge it may be a total, a parameter or a note, so that only warns.
    private void CheckLeftOut(IReadOnlyList<int> columns, Reading reading)
    {
        // The rows of other days do no harm to the one that is selected.
        var isByDay = band.Key == RowKey.Date;
        if (isByDay && reading.Selected("date") is not null)
            return;
        if (skipped.Find(HasFigures) is { } inner)
            throw Refusal.OfContent($"{Fault(inner)}.");

        var before = above.Where(
            (row, i) =>
                i > 0 && band.HeadsKeys(above[i - 1])
                    ? !isByDay || HasDigits(row)
                    : i == above.Count - 1 && LooksLikeData(row)
        );
        foreach (
            var fault in before
                .Concat(skipped)
                .Concat(below?.Number == Rows[^1].Number + 1 ? [below] : [])
                .Select(Fault)
                .OfType<string>()
                .Take(MostLeftOut)
        )
            reading.Warn($"{fault}, so that row is left out.");

        bool HasKey(GridRow row) => band.Key.Read(row[KeyColumn]) is not null;

        bool HasFigures(GridRow row) => !band.HeadsKeys(row) && columns.Any(column => NumberCell.IsNumber(row[column]));

        bool HasDigits(GridRow row) => row[KeyColumn].Any(char.IsAsciiDigit) || row[KeyColumn] is ['#', .., '!' or '?'];

        // Whole numbers beside a word are durations or years, and so are any numbers above a column of days.
        bool LooksLikeData(GridRow row) =>
            HasDigits(row) || (!isByDay && columns.Any(column => row[column].AsSpan().ContainsAny('.', ',')));

        string? Fault(GridRow row) =>
            HasFigures(row)
                ? $"{Text.Quoted(row[KeyColumn])} at {row.Place(KeyColumn)} is not {band.Key.Noun}"
                : columns
                    .Where(column => HasKey(row) && !NumberCell.IsMissing(row[column]))
                    .Select(column => NoNumber(row, column))
                    .FirstOrDefault();
    }
}
