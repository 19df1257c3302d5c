namespace PricingGrid.Formats;

/// <summary>A sheet held in memory, so that its layout can be searched. Its size is bounded, unlike a streamed one's.</summary>
internal sealed record LoadedSheet(string? Name, IReadOnlyList<GridRow> Rows, bool HasDecimalPoints, bool IsSpaced)
{
    public const int MaxColumns = 1_000;

    public int Width { get; private init; } = Rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();

    public DateOnly DayZero { get; init; } = GridSheet.UsualDayZero;

    /// <summary>The columns that <c>select.where</c> names, with the value that each must hold.</summary>
    public IReadOnlyDictionary<int, string> Filters { get; init; } = new Dictionary<int, string>();

    /// <summary>For a transposed sheet, the number of the file's row that each column came from.</summary>
    public IReadOnlyList<int>? TransposedFrom { get; private init; }

    /// <summary>For a transposed sheet, the file's titles, each with the first column that follows it.</summary>
    public IReadOnlyList<(int Column, string Text)> TitlesBeside { get; private init; } = [];

    /// <summary>What a column is in the file: a column, or a row if the sheet is transposed.</summary>
    public string ColumnNoun => TransposedFrom is null ? "column" : "row";

    /// <summary>A column's letter, or the number of the row that it was.</summary>
    public string LetterOf(int column) => TransposedFrom is null ? GridRow.Letter(column) : $"{TransposedFrom[column]}";

    /// <summary>The columns that have a name as a header, or else the one that has it as its letter.</summary>
    public List<int> ColumnsNamed(string name)
    {
        List<int> all = [.. Enumerable.Range(0, Width)];
        if (NumberCell.IsNumber(name))
            return all.FindAll(column => LetterOf(column) == name);
        List<int> headed = all.FindAll(column => Rows.Any(row => row[column] == name));
        if (headed.Count > 0)
            return headed;
        List<int> lettered = all.FindAll(column => LetterOf(column) == name);
        if (lettered.Count > 0)
            return lettered;
        string folded = Reading.Fold(name);
        headed = all.FindAll(column => folded.Length > 0 && Rows.Any(row => Reading.Fold(row[column]) == folded));
        return headed.Count > 0
            ? headed
            : all.FindAll(column => LetterOf(column).Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The sheet with its rows as columns, for keys that run across the top. Null if that would be too wide.</summary>
    public LoadedSheet? Transposed()
    {
        var lines = new List<GridRow>();
        var titles = new List<(int Column, string Text)>();
        foreach (GridRow row in Rows)
        {
            if (
                row.Cells.Where(cell => cell.Length > 0).Distinct().Take(2).ToList() is [var title]
                && !NumberCell.IsNumber(title)
            )
                titles.Add((lines.Count, title));
            else
                lines.Add(row);
            if (lines.Count > MaxColumns)
                return null;
        }

        int[] numbers = [.. lines.Select(line => line.Number)];
        IEnumerable<GridRow> turned = Enumerable
            .Range(0, Width)
            .Select(column => GridRow.Of(column + 1, [.. lines.Select(line => line[column])]))
            .OfType<GridRow>();
        return this with
        {
            Rows = [.. turned.Select(row => row with { TransposedFrom = numbers })],
            Width = lines.Count,
            TransposedFrom = numbers,
            TitlesBeside = titles,
            Filters = new Dictionary<int, string>(),
        };
    }
}
