namespace PricingGrid.Formats;

/// <summary>
/// Finds the columns of ages, terms or dates, and only on evidence: the caller names one, its header or its cells say what it is,
/// or its numbers can be nothing else. Where two readings remain, it asks.
/// </summary>
internal sealed class KeyColumns(LoadedSheet sheet, RowKey key, Reading reading)
{
    private const int RowsSampled = 2_000;

    // Where ages run across the top, the corner cell names what runs down the side. So long a run is of ages whatever it says.
    private const int RunThatOutweighsTheCorner = 30;

    private readonly List<int> allColumns =
    [
        .. Enumerable.Range(0, sheet.Width).Where(column => !IsFixed(sheet, column)),
    ];
    private readonly Dictionary<int, List<GridRow>> keyRows = [];
    private readonly Dictionary<int, int> firstFigures = [];

    public List<Band> Bands()
    {
        if (reading.Selected("keyColumn") is { } name)
            return NamedBands(name);
        List<int> stated = Stated();
        if (stated.Count > 0)
            return BandsOf(stated, KeyEvidence.Stated);
        return BandsOf(Inferred(), KeyEvidence.Inferred);
    }

    // A condition such as code=SR_* leaves its column free to hold the keys.
    private static bool IsFixed(LoadedSheet sheet, int column) =>
        sheet.Filters.GetValueOrDefault(column) is [.., not '*'] or "";

    private List<Band> NamedBands(string name)
    {
        List<int> named = sheet.ColumnsNamed(name);
        List<int> others = [.. Stated().Except(named)];
        bool isColumnNamed = reading.Has("column");
        var bands = new List<Band>();
        foreach (int column in named)
        {
            // With both columns named, the figures may be anywhere. Otherwise they stop at the next table's keys.
            IEnumerable<int> stops = isColumnNamed
                ? named
                : named.Concat(others.Where(other => HasFiguresBetween(column, other)));
            int right = stops.Where(stop => stop > column).DefaultIfEmpty(sheet.Width).Min();
            var band = new Band(key, KeyEvidence.Named, column, bands.Count == 0 ? 0 : column, right)
            {
                Labels = [.. others, .. sheet.Filters.Keys],
            };
            bands.Add(isColumnNamed ? band with { HasFiguresOnLeft = true } : band);
        }
        return bands;
    }

    private List<int> Stated()
    {
        List<int> headed = allColumns.FindAll(column => IsHeaded(column, key.Header.IsMatch));
        List<int> hinted = allColumns.FindAll(column =>
            !headed.Contains(column)
            && key.LesserHeader.IsMatch(HeaderOf(column))
            && IsHeaded(column, key.LesserHeader.IsMatch)
            && (key != RowKey.Age || key.Run(Values(column)))
        );
        if (headed.Count == 0)
            return hinted.Count > 0 ? hinted : allColumns.FindAll(SpellsItsKeys);
        if (key != RowKey.Age)
            return headed;

        // Another table may stand beside the headed one, under a heading of its own.
        IEnumerable<int> before = allColumns.Where(column => column < headed[0] && Runs(column) && !IsCounter(column));
        IEnumerable<int> beside = hinted.Union(before).Where(column => HeadsItsOwnTable(column, headed));
        return [.. headed.Concat(beside).Order()];
    }

    private List<int> Inferred()
    {
        List<int> running = allColumns.FindAll(Runs);
        if (running is not [var first, ..])
            return [];
        int next = allColumns.Find(column => column > first && sheet.Rows.Any(row => row[column].Length > 0));
        if (key != RowKey.Date && running.Contains(next) && IsWhole(next) && HasFiguresBetween(next, sheet.Width))
            throw AskWhich(first, next);
        // A table in two halves repeats its heading, or has none.
        string heading = HeaderOf(first);
        IEnumerable<int> alike = heading.Length > 0 ? allColumns : running.Where(_ => key == RowKey.Age);
        IEnumerable<int> further = alike.Where(column => column != first && HeaderOf(column) == heading);
        return [.. further.Where(column => HeadsItsOwnTable(column, [first])).Append(first).Order()];
    }

    // Columns of keys with no figures between them are one table's, as an issue age and an attained age are.
    private List<Band> BandsOf(List<int> keys, KeyEvidence evidence)
    {
        var groups = new List<List<int>>();
        foreach (int column in keys)
        {
            if (groups.Count > 0 && !HasFiguresBetween(groups[^1][^1], column))
                groups[^1].Add(column);
            else
                groups.Add([column]);
        }
        // Keys after the last figures only repeat the others, as the attained age that closes a row of select rates does.
        if (groups.Count > 1 && !HasFiguresBetween(groups[^1][^1], sheet.Width))
            groups.RemoveAt(groups.Count - 1);

        return
        [
            .. groups.Select(
                (group, i) =>
                    new Band(
                        key,
                        evidence,
                        OneOf(group),
                        Left: i == 0 ? 0 : group[0],
                        Right: i + 1 < groups.Count ? groups[i + 1][0] : sheet.Width
                    )
                    {
                        Labels = [.. keys, .. sheet.Filters.Keys],
                    }
            ),
        ];
    }

    private int OneOf(List<int> group)
    {
        if (key != RowKey.Age || group.TrueForAll(column => Values(column).SequenceEqual(Values(group[0]))))
            return group[^1];
        int attained = group.FindIndex(column =>
            HeaderOf(column).StartsWith("att", StringComparison.OrdinalIgnoreCase)
        );
        if (attained >= 0)
            return group[attained];
        // An age group beside the age repeats its values.
        int most = group.Max(column => Values(column).Distinct().Count());
        List<int> finest = group.FindAll(column => 2 * Values(column).Distinct().Count() > most);
        return finest.Count > 1 ? throw AskWhich(finest[0], finest[1]) : finest.FirstOrDefault(group[^1]);
    }

    private BadRequestException AskWhich(int first, int second)
    {
        string one = sheet.LetterOf(first);
        string other = sheet.LetterOf(second);
        return Refusal.OfSelect(
            "keyColumn",
            $"The {sheet.ColumnNoun}s {one} and {other} could each hold {key.Noun}. Choose one of: {one}, {other}."
        );
    }

    // Most numbers under the header must be keys: those under "Age-specific rate" are not, nor are the years under "Year".
    private bool IsHeaded(int column, Func<string, bool> isHeader)
    {
        List<string> below =
        [
            .. sheet
                .Rows.SkipWhile(row => !isHeader(row[column]) || Headers.IsProperty(row) || IsMergedCopy(row, column))
                .Take(BlockFinder.MaxLinesAbove)
                .Select(row => row[column]),
        ];
        int keys = below.Count(cell =>
            key.Read(cell) is not null && (key == RowKey.Date || YearCell.Read(cell) is null)
        );
        return keys > 0 && 2 * keys >= below.Count(NumberCell.IsNumber);
    }

    private static bool IsMergedCopy(GridRow row, int column) =>
        row.MergedFromLeft?.Contains(column) == true && row.MergedFromLeft.Count > 2;

    /// <summary>Whether most of the column's keys say what they are, as 65 years, 10Y and 2021-07-09 do.</summary>
    private bool SpellsItsKeys(int column)
    {
        int spelled = KeyRows(column).Count(row => !NumberCell.IsNumber(row[column]));
        return spelled >= (key == RowKey.Date ? 1 : 2) && 2 * spelled > KeyRows(column).Count;
    }

    private bool Runs(int column)
    {
        List<double> values = Values(column);
        int otherNumbers = sheet
            .Rows.Take(RowsSampled)
            .Count(row => NumberCell.IsNumber(row[column]) && key.Read(row[column]) is null);
        if (values.Count < 2 || values.Count < otherNumbers || !key.Run(values))
            return false;
        // Under a header of terms, as 1Y and 10Y, the numbers are rates.
        if (key == RowKey.Term && KeyRows(column)[0].Cells.Count(cell => TermCell.Read(cell)?.Unit is not null) > 1)
            return false;
        bool outweighsHeader = sheet.TransposedFrom is not null && values.Count >= RunThatOutweighsTheCorner;
        return outweighsHeader || !key.IsDeniedBy(HeaderOf(column));
    }

    private bool IsCounter(int column) => HeaderOf(column).Length == 0 && Values(column)[0] <= 1;

    private bool IsWhole(int column) => Values(column).TrueForAll(value => double.IsInteger(4 * value));

    private bool HeadsItsOwnTable(int column, List<int> keys)
    {
        int previous = keys.FindLastIndex(other => other < column);
        int next = keys.Where(other => other > column).DefaultIfEmpty(sheet.Width).Min();
        return HasFiguresBetween(column, next) && (previous < 0 || HasFiguresBetween(keys[previous], column));
    }

    private bool HasFiguresBetween(int keyColumn, int right) => FirstFiguresAfter(keyColumn) < right;

    // Years, durations and codes are small whole numbers, and are no figures here. Survivors are whole too, but large.
    private int FirstFiguresAfter(int keyColumn)
    {
        const int RowsProbed = 25;
        bool IsFigure(string cell) =>
            NumberCell.IsNumber(cell)
            && YearCell.Read(cell) is null
            && (key != RowKey.Age || NumberCell.ReadWhole(cell, most: 150) is null);

        if (firstFigures.TryGetValue(keyColumn, out int column))
            return column;
        int stride = 1 + (KeyRows(keyColumn).Count / RowsProbed);
        List<GridRow> probed = [.. KeyRows(keyColumn).Where((_, i) => i % stride == 0)];
        column = keyColumn + 1;
        while (column < sheet.Width && !probed.Exists(row => IsFigure(row[column])))
            column++;
        return firstFigures[keyColumn] = column;
    }

    /// <summary>The cell over the column's first key, in the nearest row that has other cells too. Empty if it has no keys.</summary>
    private string HeaderOf(int column)
    {
        if (KeyRows(column) is not [var first, ..])
            return "";
        GridRow? header = sheet
            .Rows.TakeWhile(row => row.Number < first.Number)
            .TakeLast(BlockFinder.MaxLinesAbove)
            .Reverse()
            .FirstOrDefault(row => key.Read(row[column]) is null && HasSeveralCells(row));
        return header?[column] ?? "";
    }

    private static bool HasSeveralCells(GridRow row) =>
        row.Cells.Where(cell => cell.Length > 0).Distinct().Skip(1).Any();

    private List<double> Values(int column) => KeyRows(column).ConvertAll(row => key.Read(row[column])!.Value);

    private List<GridRow> KeyRows(int column)
    {
        if (!keyRows.TryGetValue(column, out List<GridRow>? rows))
            keyRows[column] = rows = [.. sheet.Rows.Take(RowsSampled).Where(row => IsKeyRow(row, column))];
        return rows;
    }

    // A numbered note has no second number.
    private bool IsKeyRow(GridRow row, int column) =>
        key.Read(row[column]) is not null
        && (!NumberCell.IsNumber(row[column]) || row.Cells.Where(NumberCell.IsNumber).Skip(1).Any());
}
