namespace PricingGrid.Formats;

/// <summary>The lines above a block: titles, properties such as "Table Name:", and rows of column headers.</summary>
internal sealed class Headers
{
    private readonly LoadedSheet sheet;
    private readonly Band band;
    private readonly IReadOnlyList<int> figureColumns;
    private readonly List<GridRow> rows;
    private readonly GridRow? names;

    public Headers(LoadedSheet sheet, List<GridRow> above, Band band, IReadOnlyList<int> figureColumns)
    {
        this.sheet = sheet;
        this.band = band;
        this.figureColumns = figureColumns;
        Lines =
        [
            .. above.Where(
                (line, i) => !IsOnlyErrors(line) && !IsMistypedData(line, i > 0 && band.HeadsKeys(above[i - 1]))
            ),
        ];
        rows = Lines.FindAll(line =>
            (line == Lines[^1] || !IsProperty(line))
            && (band.HeadsKeys(line) || figureColumns.Any(column => line[column].Length > 0))
        );
        names = rows.MaxBy(row => (CountDistinct(row), band.HeadsKeys(row), IsLastLineOfWords(row)));
        IEnumerable<string> beside = sheet
            .TitlesBeside.Where(title => title.Column <= band.KeyColumn)
            .Select(title => title.Text)
            .TakeLast(BlockFinder.MaxLinesAbove);
        Titles = [.. beside, .. Lines.Except(rows).Select(OwnPart)];
    }

    /// <summary>Every line, from the top.</summary>
    public List<GridRow> Lines { get; }

    /// <summary>The lines that head no column, from the top. Of a line over several blocks side by side, each has its own part.</summary>
    public IReadOnlyList<string> Titles { get; }

    /// <summary>The keys' own headers, nearest first. The name of a parameter above them, such as "Day count", is not one.</summary>
    public IEnumerable<string> KeyHeaders =>
        Enumerable.Reverse(rows).Where(row => !IsParameter(row)).Select(row => row[band.KeyColumn]).Where(IsFilled);

    /// <summary>All that is written above the keys.</summary>
    public string Key => string.Join(' ', rows.Select(row => row[band.KeyColumn])).Trim();

    /// <summary>What the sheet says outside the columns' own headers, nearest first: its parameters and its titles.</summary>
    public IEnumerable<string> Remarks => rows.Where(IsParameter).Select(OwnPart).Concat(Titles.Reverse());

    /// <summary>How many cells the longest row of headers has; null if there is none.</summary>
    public int? Width => rows.Max(row => (int?)row.Cells.Length);

    /// <summary>Every line, as one text.</summary>
    public string Text =>
        string.Join(
            '\n',
            sheet.TitlesBeside.Select(title => title.Text).Concat(Lines.Select(line => Join(line.Cells)))
        );

    /// <summary>The first line, unless that names the columns.</summary>
    public string? Title
    {
        get
        {
            if (Property("Table Name") is { } stated)
                return stated;
            if (Lines is not [var first, ..] || !rows.Contains(first) || sheet.TitlesBeside.Count > 0)
                return Titles.Count > 0 ? Titles[0] : null;
            return first != names && IsFilled(first[0]) && !band.HeadsKeys(first) ? first[0] : null;
        }
    }

    /// <summary>Whether a line is a name with a colon, then its value. Just above the figures it is a header all the same.</summary>
    public static bool IsProperty(GridRow line) => line[0].EndsWith(':');

    /// <summary>What follows the cell that ends with a name and a colon.</summary>
    public string? Property(string name) =>
        Lines.FindLast(line => line[0].EndsWith($"{name}:", StringComparison.OrdinalIgnoreCase)) is { } found
            ? string.Join(", ", found.Cells.Skip(1).TakeWhile(IsFilled))
            : null;

    /// <summary>A column's own header, in the row that best tells the columns apart. Empty if it has none.</summary>
    public string Name(int column) => names?[column] ?? "";

    /// <summary>The headers of a column, nearest first, with those that span it from the left.</summary>
    public IEnumerable<string> Over(int column) => Over(column, rows);

    /// <summary>The same, without the values of parameters that happen to stand above the column.</summary>
    public IEnumerable<string> Own(int column) => Over(column, rows.FindAll(row => !IsParameter(row)));

    /// <summary>How a selection names a column: by its header, with its letter where that is not enough.</summary>
    public Choice ChoiceOf(int column)
    {
        string name = Name(column).ReplaceLineEndings(" ");
        string letter = sheet.LetterOf(column);
        List<string> over = [.. Over(column).Distinct()];
        string[] aliases = [.. over, string.Join(' ', over), string.Join(' ', Enumerable.Reverse(over))];
        if (name.Length == 0)
            return new Choice(letter, aliases) { Letter = letter };
        if (figureColumns.Count(other => Name(other) == Name(column)) == 1)
            return new Choice(name, aliases) { Letter = letter };
        IEnumerable<string> telling = Enumerable
            .Reverse(over)
            .Where(header => header.Length <= 40 || header == Name(column));
        string whole = string.Join(' ', telling.TakeLast(4)).ReplaceLineEndings(" ");
        return new Choice($"{whole} ({letter})", aliases) { Letter = letter };
    }

    private static bool IsFilled(string cell) => cell.Length > 0;

    private static string Join(IEnumerable<string> cells) => string.Join(", ", cells.Where(IsFilled));

    private static bool IsOnlyErrors(GridRow line) => line.Cells.All(cell => cell is "" or ['#', .., '!' or '?']);

    // A first row whose key cannot be read, as "6O", "≤ 20" or "Overnight" cannot, still has rates and not headers.
    private bool IsMistypedData(GridRow line, bool isUnderHeading)
    {
        static bool IsRate(string cell) => NumberCell.Read(cell, DecimalMark.Point)?.Value % 0.25m is not (null or 0);
        bool mayBeKey = line[band.KeyColumn].Any(char.IsAsciiDigit) || (isUnderHeading && band.Key != RowKey.Date);
        return mayBeKey
            && !band.HeadsKeys(line)
            && 2 * figureColumns.Count(column => IsRate(line[column])) > figureColumns.Count;
    }

    // It heads keys whose header is in an unknown language, and a parameter above it does not.
    private bool IsLastLineOfWords(GridRow row) =>
        row == rows[^1]
        && IsFilled(row[band.KeyColumn])
        && !figureColumns.Any(column => NumberCell.IsNumber(row[column]));

    private int CountDistinct(GridRow row) =>
        figureColumns.Select(column => row[column]).Where(IsFilled).Distinct().Count();

    private string OwnPart(GridRow line) =>
        Join(line.Cells.Take(band.Right).Skip(band.Left)) is { Length: > 0 } own ? own : Join(line.Cells.Distinct());

    // A line such as "Day count, ACT/365" has a name of its own where the keys' header would be.
    private bool IsParameter(GridRow row) =>
        row != rows[^1]
        && IsFilled(row[band.KeyColumn])
        && !band.HeadsKeys(row)
        && row[band.KeyColumn] != rows[^1][band.KeyColumn]
        && (row != names || rows.Exists(band.HeadsKeys));

    private IEnumerable<string> Over(int column, List<GridRow> among) =>
        Enumerable
            .Reverse(among)
            .Select(row => IsFilled(row[column]) || row == names ? row[column] : Spanning(row, column))
            .Where(IsFilled);

    // Text that was saved from merged cells keeps only the first. Headers that start past the first figures are centred
    // on their groups, and do not show where a group begins. A range that is still merged shows where it ends.
    private string Spanning(GridRow row, int column)
    {
        bool startsAtFirstFigures = row.Cells.Take(figureColumns[0] + 1).Skip(band.Left).Any(IsFilled);
        int nearest = Array.FindLastIndex(row.Cells, Math.Min(column, row.Cells.Length - 1), IsFilled);
        bool isMerged = row.MergedFromLeft?.Contains(nearest) == true;
        return startsAtFirstFigures && nearest >= band.Left && !isMerged ? row[nearest] : "";
    }
}
