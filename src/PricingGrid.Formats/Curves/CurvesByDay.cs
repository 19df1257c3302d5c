namespace PricingGrid.Formats;

/// <summary>The curves of a block that has a row for each day, under a header of terms.</summary>
internal static class CurvesByDay
{
    public static List<Candidate<YieldCurve>> In(Block block, List<TermSeries> allSeries, Reading reading)
    {
        List<(Choice Date, List<GridRow> Rows)> days = [.. Days.Group(block, block.KeyColumn, reading)];
        // Terms that are written plainly come before codes, and the wanted kind of rate before others.
        (bool, bool, bool, bool) Rank(TermSeries series) =>
            (
                series.IsPlainlyTerms,
                series.Terms.Count > 1,
                !CurveFamilies.IsUnwanted(CurveFamilies.NamedIn(series.Name), reading),
                series.Name.Length == 0
            );
        var best = allSeries.Max(Rank);

        var candidates = new List<Candidate<YieldCurve>>();
        foreach (TermSeries series in allSeries)
        {
            var stated = new Lazy<Conventions>(() => Conventions.OfDays(block, series));
            Choice? column = allSeries.Count > 1 || series.Name.Length > 0 ? ChoiceOf(series, block) : null;
            bool isSecondary = Rank(series) != best;
            candidates.AddRange(
                days.Select(day => new Candidate<YieldCurve>(reading.FileName, () =>
                    Read(block, series, day.Rows, stated.Value, reading)
                )
                {
                    Date = day.Date,
                    Column = column,
                    IsSecondary = isSecondary,
                    IsUnlisted = day.Rows.TrueForAll(row =>
                        series.Columns.TrueForAll(each => NumberCell.IsMissing(row[each]))
                    ),
                    Hints = LatestHint,
                })
            );
        }
        return candidates;
    }

    public static IReadOnlyDictionary<string, string> LatestHint { get; } =
        new Dictionary<string, string> { ["date"] = "The date latest takes the last that has rates." };

    private static Choice ChoiceOf(TermSeries series, Block block)
    {
        int first = series.Columns[0];
        string name = series.Name.Length > 0 ? series.Name : series.Header[first];
        return new Choice(name, series.Header[first]) { Letter = block.Sheet.LetterOf(first) };
    }

    private static YieldCurve Read(
        Block block,
        TermSeries series,
        List<GridRow> rows,
        Conventions stated,
        Reading reading
    )
    {
        RepeatedKeys.Check(block, rows, series.Columns);
        List<int> leftOut = [.. block.FigureColumns.Except(series.Columns)];
        if (!reading.Has("column"))
            block.WarnOfLeftOut(leftOut, "a term of this curve", reading);
        TermUnit unit = CurveUnits.OfTerms([.. series.Terms.Values], series.HeadedUnit(block), reading);
        YieldCurve curve = CurvePoints.Read(
            block,
            rows,
            series.Columns,
            (_, column) => series.Terms[column].Years(unit),
            stated,
            reading
        );
        reading.Source = reading.Source with { Keys = $"row {series.Header.Number}" };
        return CurveChecks.Checked(curve, isInDoubt: leftOut.Count > 0 || series.Name.Length > 0, reading);
    }
}
