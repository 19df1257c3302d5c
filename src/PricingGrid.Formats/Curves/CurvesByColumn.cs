namespace PricingGrid.Formats;

/// <summary>The curves of a block that has a column of terms: one for each column of figures, and for each day if a column names days.</summary>
internal static class CurvesByColumn
{
    /// <summary>Under a header of terms, a column of numbers that nothing names only counts the rows.</summary>
    public static bool IsOfUse(Block block) =>
        block.Evidence != KeyEvidence.Inferred || HeadedTerms(block).Count(term => term.Unit is not null) < 2;

    public static List<Candidate<YieldCurve>> In(Block block, Reading reading)
    {
        List<int> dateColumns = [.. block.Columns.Where(column => block.Rows.All(row => IsDate(row[column])))];
        List<int> columns = [.. block.FigureColumns.Except(dateColumns)];
        List<(Choice? Date, List<GridRow> Rows)> days = ByDay(block, dateColumns, reading);
        Dictionary<int, Choice> headedDays = DaysInHeaders(block, columns, reading);
        bool IsUnwanted(int column) =>
            CurveFamilies.IsUnwanted(Conventions.FamilyOf(block, column), reading)
            || (column < block.KeyColumn && columns[^1] > block.KeyColumn);
        bool isAnyWanted = !columns.TrueForAll(IsUnwanted);

        var candidates = new List<Candidate<YieldCurve>>();
        foreach (int column in columns)
        {
            var stated = new Lazy<Conventions>(() => Conventions.OfColumn(block, column));
            Choice choice = block.Headers.ChoiceOf(column);
            bool isSecondary = isAnyWanted && IsUnwanted(column);
            candidates.AddRange(
                days.Select(day => new Candidate<YieldCurve>(reading.FileName, () =>
                    Read(block, day.Rows, column, stated.Value, reading)
                )
                {
                    Date = day.Date ?? headedDays.GetValueOrDefault(column),
                    Column = choice,
                    IsSecondary = isSecondary,
                    IsUnlisted = day.Rows.TrueForAll(row => NumberCell.IsMissing(row[column])),
                    Hints = CurvesByDay.LatestHint,
                })
            );
        }
        return candidates;
    }

    private static IEnumerable<WrittenTerm> HeadedTerms(Block block) =>
        block.FigureColumns.Select(column => TermCell.Read(block.Headers.Name(column))).OfType<WrittenTerm>();

    private static bool IsDate(string cell) => RowKey.Date.Read(cell) is not null;

    // A date that changes with the term is a maturity date, and names no curve.
    private static List<(Choice? Date, List<GridRow> Rows)> ByDay(Block block, List<int> dateColumns, Reading reading)
    {
        int CountDays(int column) => block.Rows.DistinctBy(row => row[column]).Count();
        if (dateColumns.Count > 0 && dateColumns.MinBy(CountDays) is var dates)
        {
            if (CountDays(dates) == 1 || RepeatedKeys.Occur(block, block.Rows))
                return [.. Days.Group(block, dates, reading).Select(day => ((Choice?)day.Date, day.Rows))];
        }
        return [(null, [.. block.Rows])];
    }

    private static Dictionary<int, Choice> DaysInHeaders(Block block, List<int> columns, Reading reading)
    {
        GridRow? line = block.Headers.Lines.FindLast(line => columns.TrueForAll(column => IsDate(line[column])));
        if (line is null || columns.Count == 0 || (reading.Has("column") && !reading.Has("date")))
            return [];
        List<Choice> days = Days.Of(columns.ConvertAll(column => (line, column)), block.Sheet, reading);
        return columns.Zip(days).ToDictionary();
    }

    private static YieldCurve Read(Block block, List<GridRow> rows, int column, Conventions stated, Reading reading)
    {
        if (block.KeysMayBeRowNumbers && block.KeyOf(rows[0]) == 0)
            throw block.AskToNameKeys("terms");
        RepeatedKeys.Check(block, rows, [column]);
        WrittenTerm TermOf(GridRow row) => TermCell.Read(row[block.KeyColumn])!;
        TermUnit? headed = block
            .Headers.KeyHeaders.Select(TermCell.UnitNamedIn)
            .FirstOrDefault(unit => unit is not null);
        TermUnit unit = CurveUnits.OfTerms(rows.ConvertAll(TermOf), headed, reading);
        YieldCurve curve = CurvePoints.Read(
            block,
            rows,
            [column],
            (row, _) => TermOf(row).Years(unit),
            stated,
            reading
        );
        bool hasOtherFigures = block.Rows.Count > curve.Points.Count || block.FigureColumns.Count > 1;
        bool isInDoubt =
            block.Evidence == KeyEvidence.Inferred
            || (curve.Points.Count == 1 && hasOtherFigures)
            || HeadedTerms(block).Skip(1).Any();
        return CurveChecks.Checked(curve, isInDoubt, reading);
    }
}
