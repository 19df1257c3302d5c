namespace PricingGrid.Formats;

/// <summary>Finds the rows of a block that a slip of the keyboard would drop or shift, so that neither happens in silence.</summary>
internal sealed class RowFaults(Block block, IReadOnlyList<int> columns, Reading reading)
{
    private const int MaxLeftOut = 10;

    private readonly Band band = block.Band;
    private readonly bool isByDay = block.Band.Key == RowKey.Date;

    public static string NoNumber(GridRow row, int column) =>
        $"{Text.Quoted(row[column])} at {row.Place(column)} is not a number";

    /// <summary>A row whose key or figure is mistyped is refused. At an edge it may be a total, a parameter or a note, so that only warns.</summary>
    public void CheckLeftOut()
    {
        // The rows of other days do no harm to one that is selected by its date.
        if (isByDay && reading.Selected("date") is [>= '0' and <= '9', ..])
            return;
        (List<GridRow> above, List<GridRow> among, List<GridRow> below) = block.Around;
        if (among.Find(HasFigures) is { } inner)
            throw Refusal.OfContent($"{Fault(inner)}. Correct it, or leave it out with select.range or select.where.");

        IEnumerable<GridRow> before = above.Where(
            (row, i) =>
                i > 0 && band.HeadsKeys(above[i - 1])
                    ? !isByDay || HasDigits(row)
                    : i == above.Count - 1 && LooksLikeData(row)
        );
        foreach (string fault in before.Concat(among).Concat(below).Select(Fault).OfType<string>().Take(MaxLeftOut))
            reading.Warn($"{fault}, so that row is left out.");
    }

    /// <summary>In text, a decimal comma among commas makes two cells of one, and an empty cell among spaces makes none.</summary>
    public void CheckMoved(IReadOnlyList<GridRow> rows)
    {
        if (block.Sheet.Name is not null)
            return;
        if (block.Sheet.TransposedFrom is not null)
        {
            CheckMovedAcross();
            return;
        }
        if (
            block.Headers.Width is { } width
            && columns.All(column => column < width)
            && FirstTooWide(rows, width) is { } wide
        )
            reading.Warn(
                $"Row {wide.Number} has more cells than the header, so its figures may be split or in the wrong columns."
            );
        else if (block.Sheet.IsSpaced && FirstTooNarrow(rows) is { } narrow)
            reading.Warn(
                $"Row {narrow.Number} has fewer cells than others, and spaces do not show which are empty. They are taken to be the last."
            );
    }

    // With the keys across the top, a split figure moves all those after it, and the last has no key above it.
    private void CheckMovedAcross()
    {
        if (block.Around.Below.Find(row => row[band.KeyColumn].Length == 0 && HasFigures(row)) is { } beyond)
            throw Refusal.OfContent(
                $"The figure at {beyond.Place(columns[0])} is not under {band.Key.Noun}, so those before it may have moved. Correct the row, or leave that cell out with select.range."
            );
    }

    // Text past the header's end is a note, unless it is what other rows have in the last column.
    private GridRow? FirstTooWide(IReadOnlyList<GridRow> rows, int width)
    {
        HashSet<string> lastCells =
        [
            .. block.Rows.Where(row => row.Cells.Length == width).Select(row => row[width - 1]),
        ];
        return rows.FirstOrDefault(row => NumberCell.IsNumber(row[width]) || lastCells.Contains(row[width]));
    }

    private GridRow? FirstTooNarrow(IReadOnlyList<GridRow> rows)
    {
        int most = block.Rows.Max(row => Math.Min(row.Cells.Length, band.Right));
        return rows.FirstOrDefault(row => row.Cells.Length < most);
    }

    private bool HasFigures(GridRow row) =>
        !band.HeadsKeys(row) && columns.Any(column => NumberCell.IsNumber(row[column]));

    private bool HasDigits(GridRow row) =>
        row[band.KeyColumn].Any(char.IsAsciiDigit) || row[band.KeyColumn] is ['#', .., '!' or '?'];

    // Whole numbers beside a word are durations or years, and so are any numbers above a column of days.
    private bool LooksLikeData(GridRow row) =>
        HasDigits(row) || (!isByDay && columns.Any(column => row[column].AsSpan().ContainsAny('.', ',')));

    private string? Fault(GridRow row)
    {
        if (HasFigures(row))
            return $"{Text.Quoted(row[band.KeyColumn])} at {row.Place(band.KeyColumn)} is not {band.Key.Noun}";
        if (band.Key.Read(row[band.KeyColumn]) is null)
            return null;
        return columns
            .Where(column => !NumberCell.IsMissing(row[column]))
            .Select(column => NoNumber(row, column))
            .FirstOrDefault();
    }
}
