namespace PricingGrid.Formats;

/// <summary>The lines above a block: titles, properties such as "Table Name:", and rows of column headers.</summary>
internal sealed class Headers
{
    private readonly List<GridRow> lines;
    private readonly List<GridRow> rows;
    private readonly GridRow? names;
    private readonly int left;
    private readonly IReadOnlyList<int> figureColumns;

    public Headers(List<GridRow> lines, Band band, IReadOnlyList<int> figureColumns)
    {
        (this.lines, left, this.figureColumns) = (lines, band.Left, figureColumns);
        rows = lines.FindAll(line =>
            (line == lines[^1] || !IsProperty(line))
            && (band.HeadsKeys(line) || figureColumns.Any(column => line[column].Length > 0))
        );
        names = rows.MaxBy(row =>
            (
                figureColumns.Select(column => row[column]).Where(cell => cell.Length > 0).Distinct().Count(),
                band.HeadsKeys(row)
            )
        );
        Titles =
        [
            .. lines
                .Except(rows)
                .Select(line =>
                    Join(line.Cells.Take(band.Right).Skip(left)) is { Length: > 0 } own ? own : Join(line.Cells)
                ),
        ];
        Key = string.Join(' ', rows.Select(row => row[band.KeyColumn])).Trim();
    }

    /// <summary>The lines that head no column, from the top. Of a line over several blocks side by side, each has its own part.</summary>
    public IReadOnlyList<string> Titles { get; }

    /// <summary>All that is written above the keys.</summary>
    public string Key { get; }

    /// <summary>How many cells the longest row of headers has; null if there is none.</summary>
    public int? Width => rows.Max(row => (int?)row.Cells.Length);

    /// <summary>Every line, as one text.</summary>
    public string Text => string.Join('\n', lines.Select(line => Join(line.Cells)));

    /// <summary>The first line, unless that names the columns.</summary>
    public string? Title =>
        Property("Table Name")
        ?? (
            lines is [var first, ..] && first != names && first[0].Length > 0
                ? (rows.Contains(first) ? first[0] : Titles[0])
                : null
        );

    /// <summary>Whether a line is a name with a colon, then its value. Just above the figures it is a header all the same.</summary>
    public static bool IsProperty(GridRow line) => line[0].EndsWith(':');

    /// <summary>What follows the cell that ends with a name and a colon.</summary>
    public string? Property(string name) =>
        lines.FindLast(line => line[0].EndsWith($"{name}:", StringComparison.OrdinalIgnoreCase)) is { } found
            ? string.Join(", ", found.Cells.Skip(1).TakeWhile(cell => cell.Length > 0))
            : null;

    /// <summary>A column's own header, in the row that best tells the columns apart. Empty if it has none.</summary>
    public string Name(int column) => names?[column] ?? "";

    /// <summary>The headers of a column, nearest first, with those that span it from the left as a merged cell does.</summary>
    public IEnumerable<string> Over(int column) =>
        Enumerable
            .Reverse(rows)
            .Select(row => row[column].Length > 0 || row == names ? row[column] : Spanning(row, column))
            .Where(cell => cell.Length > 0);

    /// <summary>How a selection names a column: by its header, with its letter where that is not enough.</summary>
    public Choice ChoiceOf(int column)
    {
        var (name, letter) = (Name(column).ReplaceLineEndings(" "), GridRow.Letter(column));
        var isShared = figureColumns.Count(other => Name(other) == Name(column)) > 1;
        return new Choice(
            name.Length == 0 ? letter
                : isShared ? $"{name} ({letter})"
                : name,
            [.. Over(column)]
        );
    }

    private static string Join(IEnumerable<string> cells) => string.Join(", ", cells.Where(cell => cell.Length > 0));

    // Headers that start past the first figures are centred on their groups, and do not show where a group begins.
    private string Spanning(GridRow row, int column)
    {
        var starts = row.Cells.Take(figureColumns[0] + 1).Skip(left).Any(cell => cell.Length > 0);
        return starts ? row.Cells.Take(column).Skip(left).LastOrDefault(cell => cell.Length > 0, "") : "";
    }
}
