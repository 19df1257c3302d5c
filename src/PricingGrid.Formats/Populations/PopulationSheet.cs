namespace PricingGrid.Formats;

/// <summary>
/// Reads deaths or exposures from one sheet. Either each row has a year and an age, as the Human Mortality Database's do,
/// or the sheet is a grid of ages by years. Where the headings do not say what is counted, the title or the name must.
/// </summary>
internal sealed class PopulationSheet(GridSheet sheet, string fileName, PopulationFigures figures)
{
    private const int MaxRowsAboveHeader = 50;
    private const int FirstYear = 1000;
    private const int LastYear = 3000;

    private readonly List<string> titleLines = [];

    // Figures such as 1.234 wait here until the whole sheet has had its chance to show its decimal mark.
    private readonly List<(Entry Entry, GridRow Row, int Column)> waiting = [];
    private DecimalMark? mark;

    private string Title => string.Join(' ', titleLines);

    /// <summary>Adds the sheet's figures. One with no such header has none.</summary>
    public void Read()
    {
        Action<GridRow>? readRow = null;
        foreach (GridRow row in sheet.Rows)
        {
            if (readRow is not null)
                readRow(row);
            else if ((readRow = ListReader(row) ?? GridReader(row)) is null)
                titleLines.Add(string.Join(' ', row.Cells));
            if (titleLines.Count > MaxRowsAboveHeader)
                return;
        }

        foreach ((Entry entry, GridRow row, int column) in waiting)
        {
            if (mark is null && !sheet.HasDecimalPoints)
                throw Fault(
                    row,
                    column,
                    "could have a decimal mark or a separator of thousands. Write it without the latter"
                );
            Add(entry, row, column);
        }
    }

    private static int? YearIn(string cell) =>
        NumberCell.ReadWhole(cell, LastYear) is >= FirstYear and var year ? year : null;

    /// <summary>Whether a row is a note or a row of units, which has no number, or has a total in place of its age or its year.</summary>
    private static bool IsNoteOrTotal(GridRow row, params int[] keyColumns) =>
        !row.Cells.Any(NumberCell.IsNumber)
        || keyColumns.Any(column => PlainWords.Joined(row[column]) is "total" or "totals" or "sum" or "allages");

    /// <summary>If this is a header with a year and an age, what reads the rows below it.</summary>
    private Action<GridRow>? ListReader(GridRow header)
    {
        int ageColumn = Array.FindIndex(header.Cells, PopulationWords.IsAge);
        int yearColumn = Array.FindIndex(header.Cells, PopulationWords.IsYear);
        int sexColumn = Array.FindIndex(header.Cells, PopulationWords.IsSex);
        if (ageColumn < 0 || yearColumn < 0)
            return null;

        int[] others = [.. Enumerable.Range(0, header.Cells.Length).Except([ageColumn, yearColumn, sexColumn])];
        Dictionary<int, PopulationSeries> columns = SeriesOfColumns(header, others);
        if (columns.Count == 0)
            return null;

        RefuseCohorts();
        return row =>
        {
            if (IsNoteOrTotal(row, ageColumn, yearColumn) || row.Cells.SequenceEqual(header.Cells))
                return;
            if (sheet.IsSpaced && row.Cells.Length != header.Cells.Length)
                throw Refusal.OfContent(
                    $"Row {row.Number} has {row.Cells.Length} cells and the header {header.Cells.Length}, so its figures cannot be placed."
                );

            int age = Age(row, ageColumn);
            int year = Year(row, yearColumn);
            Sex? sex = null;
            if (sexColumn >= 0)
                sex = PopulationWords.SexIn(row[sexColumn]) ?? throw Fault(row, sexColumn, "is not a sex");
            foreach ((int column, PopulationSeries series) in columns)
                Take(new Entry(series with { Sex = sex ?? series.Sex }, age, year), row, column);
        };
    }

    private Dictionary<int, PopulationSeries> SeriesOfColumns(GridRow header, int[] columns)
    {
        Dictionary<int, PopulationSeries> named = [];
        foreach (int column in columns)
        {
            if (PopulationWords.CountIn(header[column]) is { } count)
                named[column] = new PopulationSeries(count, PopulationWords.SexIn(header[column]));
        }

        if (named.Count > 0)
            return named;

        // The columns are then the sexes, or a single one of values.
        return columns
            .Where(column =>
                PopulationWords.SexIn(header[column]) is not null
                || PlainWords.Joined(header[column]) is "value" or "count" or "number"
            )
            .ToDictionary(
                column => column,
                column => new PopulationSeries(CountOfSheet(), PopulationWords.SexIn(header[column]))
            );
    }

    /// <summary>If this is a header of years, or of ages after the word Year, what reads the rows below it.</summary>
    private Action<GridRow>? GridReader(GridRow header)
    {
        string[] across = header.Cells[1..];
        bool hasYearsAcross = across.All(cell => YearIn(cell) is not null);
        bool hasAgesAcross = PopulationWords.IsYear(header[0]) && across.All(cell => AgeCell.Read(cell) is not null);
        if (across.Length < 2 || !(hasYearsAcross || hasAgesAcross) || NumberCell.IsNumber(header[0]))
            return null;

        RefuseCohorts();
        titleLines.Add(header[0]);
        Sex? sex = PopulationWords.SexIn(sheet.Name ?? "") ?? PopulationWords.SexIn(Title);
        var series = new PopulationSeries(CountOfSheet(), sex);
        return row =>
        {
            if (IsNoteOrTotal(row, 0))
                return;

            for (int column = 1; column <= across.Length; column++)
            {
                Entry entry = hasYearsAcross
                    ? new Entry(series, Age(row, 0), Year(header, column))
                    : new Entry(series, Age(header, column), Year(row, 0));
                Take(entry, row, column);
            }
        };
    }

    private PopulationCount CountOfSheet()
    {
        if (!PopulationWords.NamesOtherFigures(Title))
        {
            foreach (string name in (string[])[sheet.Name ?? "", Title, Path.GetFileNameWithoutExtension(fileName)])
            {
                if (PopulationWords.CountIn(name) is { } count)
                    return count;
            }
        }

        throw Refusal.OfContent(
            $"{(sheet.Name is null ? "It" : $"The sheet {Text.Quoted(sheet.Name)}")} does not say that it holds deaths or exposures, in a heading, its title or its name. "
                + "Rates of death and sizes of the population cannot be fitted."
        );
    }

    private void RefuseCohorts()
    {
        if (PopulationWords.IsByCohort(Title))
            throw Refusal.OfContent(
                "Its years are years of birth. Use the period file, whose years are calendar years."
            );
    }

    private int Age(GridRow row, int column)
    {
        int age = AgeCell.Read(row[column]) ?? throw Fault(row, column, "is not a whole age");
        if (PopulationWords.IsOpenAge(row[column]))
            figures.NoteOpenAge(age);
        return age;
    }

    private int Year(GridRow row, int column) =>
        YearIn(row[column]) ?? throw Fault(row, column, "is not a single calendar year");

    private void Take(Entry entry, GridRow row, int column)
    {
        mark ??= NumberCell.MarkShownBy(row[column]);
        if (mark is null && NumberCell.IsAmbiguous(row[column]))
            waiting.Add((entry, row, column));
        else
            Add(entry, row, column);
    }

    private void Add(Entry entry, GridRow row, int column)
    {
        double? figure = null;
        if (NumberCell.Read(row[column], mark ?? DecimalMark.Point) is { Unit: null, Value: >= 0 } number)
            figure = NumberCell.ToDouble(number.Value);
        else if (!NumberCell.IsMissing(row[column]))
            throw Fault(row, column, "is not a number of 0 or more");

        if (!figures.TryAdd(entry.Series, entry.Age, entry.Year, figure))
            throw Fault(
                row,
                column,
                $"is a second figure for age {entry.Age} in {entry.Year}. Give the deaths and the exposures of one population, once each"
            );
    }

    private BadRequestException Fault(GridRow row, int column, string cause)
    {
        string place = sheet.Name is null ? row.Place(column) : $"sheet {Text.Quoted(sheet.Name)}, {row.Place(column)}";
        return Refusal.OfContent($"At {place}, {Text.Quoted(row[column])} {cause}.");
    }

    private readonly record struct Entry(PopulationSeries Series, int Age, int Year);
}
