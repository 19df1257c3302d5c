namespace PricingGrid.Formats;

/// <summary>The lines around a block's figures: its titles and headers, those passed over among its rows, and those just below it.</summary>
internal sealed record RowsAround(List<GridRow> Above, List<GridRow> Among, List<GridRow> Below);

/// <summary>A filled cell of a block, as a number.</summary>
internal readonly record struct NumberAt(GridRow Row, int Column, WrittenNumber Number)
{
    public Figure ToFigure(double key, int step = 0) => new(key, step, Number.Value, Number.Unit, Row.Place(Column));
}

/// <summary>Rows of figures that share a column of keys, with the titles and headers above them.</summary>
internal sealed class Block
{
    public Block(LoadedSheet sheet, Band band, List<GridRow> rows, RowsAround around)
    {
        Sheet = sheet;
        Band = band;
        Rows = rows;
        Around = around;
        FigureColumns = [.. band.FigureColumns.Where(column => rows.Exists(row => NumberCell.IsNumber(row[column])))];
        Headers = new Headers(sheet, around.Above, band, FigureColumns);
    }

    public LoadedSheet Sheet { get; }

    public Band Band { get; }

    public IReadOnlyList<GridRow> Rows { get; }

    public RowsAround Around { get; }

    /// <summary>Those that hold figures.</summary>
    public IReadOnlyList<int> FigureColumns { get; }

    public Headers Headers { get; }

    public int KeyColumn => Band.KeyColumn;

    public KeyEvidence Evidence => Band.Evidence;

    /// <summary>All but the key's.</summary>
    public IEnumerable<int> Columns => Band.Columns;

    /// <summary>Its first headers and where it starts, to tell it from the sheet's other blocks.</summary>
    public string Description
    {
        get
        {
            IEnumerable<string> names = FigureColumns
                .Select(Headers.Name)
                .Where(name => name.Length is > 0 and <= 30)
                .Take(3);
            return $"{string.Join("; ", names)} from {Rows[0].Place(KeyColumn)}".Trim();
        }
    }

    /// <summary>Whether the keys may be the row numbers that pandas and R write: a count from 0 or 1, with no header where the figures have one.</summary>
    public bool KeysMayBeRowNumbers =>
        Evidence == KeyEvidence.Inferred
        && Sheet.TransposedFrom is null
        && !Headers.KeyHeaders.Any()
        && FigureColumns.Any(column => Headers.Name(column).Length > 0)
        && KeyOf(Rows[0]) <= 1
        && Rows.Index().All(each => KeyOf(each.Item) == KeyOf(Rows[0]) + each.Index);

    public double KeyOf(GridRow row) => Band.Key.Read(row[KeyColumn])!.Value;

    /// <summary>Asks the caller to confirm keys that may be row numbers. <paramref name="keys"/> is "ages" or "terms".</summary>
    public BadRequestException AskToNameKeys(string keys)
    {
        string letter = Sheet.LetterOf(KeyColumn);
        return Refusal.OfSelect(
            "keyColumn",
            $"Column {letter} has no header, and may only number the rows. If it holds the {keys}, name it. Choose one of: {letter}."
        );
    }

    /// <summary>The filled cells of some rows and columns, as numbers. Any other text is refused. Among counts, 1,234 and 1.234 are thousands.</summary>
    public List<NumberAt> Numbers(
        IReadOnlyList<GridRow> rows,
        IReadOnlyList<int> columns,
        Reading reading,
        bool areCounts = false
    )
    {
        var faults = new RowFaults(this, columns, reading);
        faults.CheckLeftOut();
        faults.CheckMoved(Band.Key == RowKey.Date ? rows : Rows);
        if (rows.Count(row => row.IsHidden) is > 0 and var hidden)
            reading.Warn($"Hidden rows are read with the others: {hidden:N0} of {rows.Count:N0}.");

        List<(GridRow Row, int Column)> cells =
        [
            .. from row in rows from column in columns where !NumberCell.IsMissing(row[column]) select (row, column),
        ];
        NoteSource(cells, columns, reading);
        DecimalMark mark = reading.Selected<DecimalMark>("decimalMark") ?? MarkOf(cells, areCounts);
        return cells.ConvertAll(cell => new NumberAt(
            cell.Row,
            cell.Column,
            NumberCell.Read(cell.Row[cell.Column], mark)
                ?? throw Refusal.OfContent(
                    $"{RowFaults.NoNumber(cell.Row, cell.Column)}. Correct it, or leave it out with select.range."
                )
        ));
    }

    /// <summary>Warns of columns of figures that play no part because of their headers.</summary>
    public void WarnOfLeftOut(IEnumerable<int> columns, string noun, Reading reading)
    {
        const int MaxNamed = 5;
        List<int> leftOut = [.. columns];
        string line = Sheet.TransposedFrom is null ? "Column" : "Row";
        foreach (int column in leftOut.Take(MaxNamed))
            reading.Warn(
                $"{line} {Sheet.LetterOf(column)} is left out, since its header {Text.Quoted(Headers.Name(column))} is not {noun}."
            );
        if (leftOut.Count > MaxNamed)
            reading.Warn($"{leftOut.Count - MaxNamed:N0} more are left out for the same reason.");
    }

    /// <summary>Names columns for the caller: column C (qx), or columns B to D.</summary>
    public string Describe(IReadOnlyList<int> columns)
    {
        if (columns is not [var only])
            return $"{Sheet.ColumnNoun}s {Sheet.LetterOf(columns.Min())} to {Sheet.LetterOf(columns.Max())}";
        string? keyHeader = Evidence == KeyEvidence.Inferred ? null : Headers.KeyHeaders.FirstOrDefault();
        string? header = only == KeyColumn ? keyHeader : Headers.Name(only);
        string note = string.IsNullOrEmpty(header) ? "" : $" ({Refusal.Shorten(header, 60)})";
        return $"{Sheet.ColumnNoun} {Sheet.LetterOf(only)}{note}";
    }

    private void NoteSource(List<(GridRow Row, int Column)> cells, IReadOnlyList<int> columns, Reading reading)
    {
        SourceNotes notes = reading.Source;
        CellRange? range = notes.Range;
        foreach ((GridRow row, int column) in cells)
            range = SourceNotes.Including(SourceNotes.Including(range, row.Position(column)), row.Position(KeyColumn));
        string described = Describe(columns);
        reading.Source = notes with
        {
            Sheet = Sheet.Name,
            Range = range,
            Keys = Describe([KeyColumn]),
            Columns =
                notes.Columns is "" || notes.Columns == described ? described : $"{notes.Columns} and {described}",
        };
    }

    private DecimalMark MarkOf(List<(GridRow Row, int Column)> cells, bool areCounts)
    {
        (GridRow? row, int column) = cells.Find(cell => NumberCell.IsAmbiguous(cell.Row[cell.Column]));
        if (row is null)
            return DecimalMark.Point;
        DecimalMark? shown = MarkShownBy(cells.Select(cell => cell.Row[cell.Column]))
            ?? MarkShownBy(Rows.SelectMany(each => each.Cells));
        if (shown is not null)
            return shown.Value;
        bool hasPoint = row[column].Contains('.');
        if (areCounts)
            return hasPoint ? DecimalMark.Comma : DecimalMark.Point;
        return hasPoint && Sheet.HasDecimalPoints
            ? DecimalMark.Point
            : throw Reading.Ask<DecimalMark>(
                "decimalMark",
                $"The mark in {Text.Quoted(row[column])} at {row.Place(column)} could part decimals or thousands."
            );
    }

    private static DecimalMark? MarkShownBy(IEnumerable<string> texts) =>
        texts.Select(NumberCell.MarkShownBy).OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
}
