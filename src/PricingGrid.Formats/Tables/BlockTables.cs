namespace PricingGrid.Formats;

/// <summary>A block of figures by age, seen as tables: one for each column and year, or one across its durations or its years.</summary>
internal sealed class BlockTables
{
    private readonly Block block;
    private readonly Reading reading;
    private readonly string title;
    private readonly TableFigures figures;
    private readonly LongLayout layout;
    private readonly List<SelectColumns> selectColumns;
    private readonly Choice? titledSex;
    private readonly Choice? titledBirthYear;
    private readonly bool areBirthYears;
    private readonly Dictionary<Quantity, List<RateColumn>> columnsByLabel = [];

    /// <param name="block">The figures.</param>
    /// <param name="top">The headers of the sheet's first block, which hold the title of them all.</param>
    /// <param name="reading">The selection.</param>
    public BlockTables(Block block, Headers top, Reading reading)
    {
        this.block = block;
        this.reading = reading;
        title = top.Title ?? reading.FileName;
        figures = new TableFigures(block, top, reading);
        bool wantsBirthYears = reading.Has("birthYear") || figures.Kind.Shape == TableKind.ByBirthYear;
        layout = new LongLayout(block, wantsBirthYears);
        selectColumns = figures.Kind.Shape == TableKind.Aggregate ? [] : SelectColumns.In(block, layout.FigureColumns);

        List<string> titles = [block.Headers.Property("Table Description") ?? "", .. block.Headers.Titles.Reverse()];
        IEnumerable<string> aboutSex =
        [
            .. block.Sheet.Filters.Values,
            .. titles,
            block.Sheet.Name ?? "",
            reading.FileName,
        ];
        titledSex = Choice.Of(aboutSex.Select(SexLabels.InWords).FirstOrDefault(sex => sex is not null))
            ?? new SexLabels([block.Sheet.Name ?? ""]).Of(block.Sheet.Name ?? "");
        titledBirthYear = Choice.Of(YearCell.BirthYearIn(block.Headers.Text));
        string yearsHeader = layout.YearColumn is { } years ? block.Headers.Name(years) : block.Headers.Key;
        areBirthYears = titles.Append(yearsHeader).Any(LongLayout.NamesBirthYears);
        string nearestTitle = block.Headers.Titles is [.., var last] ? last : "";
        bool isTitleEnough = nearestTitle.Length > 0 && block.Band.Left == 0 && block.Band.Right == block.Sheet.Width;
        Description = block.Headers.Property("Table Description")
            ?? (isTitleEnough ? nearestTitle : $"{nearestTitle} {block.Description}".Trim());
    }

    public string Description { get; }

    /// <summary>Whether these are select rates whose ultimate rates may be in the next block.</summary>
    public bool LacksUltimate => selectColumns is [{ Ultimate: null }];

    public List<RowGroup> Groups() => layout.Groups();

    public IEnumerable<Candidate<TableContent>> Candidates(RowGroup group, Block? ultimate)
    {
        List<RateColumn> columns = ColumnsFor(group);
        bool namesSexes = columns.Exists(column => column.Sex is not null && column.Quantity != Quantity.Other);
        Candidate<TableContent> Of(RateColumn column, Func<TableContent> read) =>
            new(title, read)
            {
                Column = column.Choice,
                Sex = group.Sex ?? (namesSexes ? column.Sex : titledSex),
                IsSecondary = column.IsSecondary,
                IsUnlisted = column.Quantity == Quantity.Other,
            };

        foreach ((int? year, List<GridRow> rows) in ByYear(group))
        {
            foreach (SelectColumns select in selectColumns)
            {
                RateColumn first = columns.Find(column => column.Index == select.Durations[0])!;
                var grid = new SelectGrid(block, figures, select, reading);
                Candidate<TableContent> whole = Of(first, () => grid.Read(rows, first, ultimate, title));
                yield return WithYear(whole with { Column = selectColumns.Count > 1 ? first.Choice : null }, year);
            }
            foreach (RateColumn column in columns.Where(column => !SpansYears(column, columns)))
            {
                if (IsOnlyReadByName(column) && !reading.Has("column"))
                    continue;
                Candidate<TableContent> single = Of(column, () => ReadColumn(rows, column));
                yield return WithYear(
                    single with
                    {
                        IsSecondary = single.IsSecondary || selectColumns.Count > 0,
                    },
                    year ?? column.Year
                );
            }
        }

        IEnumerable<RateColumn> spanning = columns.Where(column => SpansYears(column, columns));
        foreach (
            var series in spanning.GroupBy(column => layout.YearColumn is null ? column.Series : $"{column.Index}")
        )
        {
            if (!IsOnlyReadByName(series.First()) || reading.Has("column"))
                yield return Of(series.First(), () => ReadYears(group.Rows, [.. series]));
        }
    }

    private bool IsOnlyReadByName(RateColumn column) => column.Quantity == Quantity.Other || selectColumns.Count > 0;

    // The labels matter only for the quantity that they name, so groups share the work.
    private List<RateColumn> ColumnsFor(RowGroup group)
    {
        List<string> labels = [.. group.Labels, .. block.Sheet.Filters.Values];
        Quantity labelled = Quantities.Of(labels, hasPersonYears: false);
        if (!columnsByLabel.TryGetValue(labelled, out List<RateColumn>? columns))
            columnsByLabel[labelled] = columns = RateColumn.In(
                block,
                layout.FigureColumns,
                labels,
                figures.Kind.Quantity
            );
        return columns;
    }

    private IEnumerable<(int? Year, List<GridRow> Rows)> ByYear(RowGroup group) =>
        layout.YearColumn is null
            ? [(null, group.Rows)]
            : group.Rows.GroupBy(layout.YearOf).Select(year => ((int?)year.Key, year.ToList()));

    // A scale keeps all its years unless one is selected, and a table of death rates only if the caller says so.
    private bool SpansYears(RateColumn column, List<RateColumn> all)
    {
        if (layout.YearColumn is null && column.Year is null)
            return false;
        if (figures.Kind.SpansYears)
            return true;
        if (figures.QuantityOf(column.Quantity) != Quantity.Improvement || reading.Has("year"))
            return false;
        return layout.YearColumn is null
            ? all.Exists(other => other.Series == column.Series && other.Year != column.Year)
            : layout.HasSeveralYears;
    }

    private Candidate<TableContent> WithYear(Candidate<TableContent> candidate, int? year) =>
        year is null
            ? candidate with
            {
                BirthYear = titledBirthYear,
            }
            : TableYears.Choosable(candidate, year.Value, areBirthYears, reading);

    private TableContent ReadColumn(List<GridRow> rows, RateColumn column)
    {
        Quantity quantity = figures.QuantityOf(column.Quantity);
        if (layout.DurationColumn is { } durations && RepeatedKeys.Occur(block, rows))
            return new LongSelect(block, figures, durations, reading).Read(rows, column);
        RepeatedKeys.Check(block, rows, [column.Index]);
        int offset = selectColumns.Select(select => select.AgeOffset(column.Index, block, reading)).Max()
            ?? figures.AgeOffset(column.Index);
        List<Figure> read = figures
            .Read(rows, [column.Index], (_, _) => 0, quantity)
            .ConvertAll(figure => figure with { Key = figure.Age + offset });
        figures.CheckQuantity(column, read);
        WarnOfAges(rows, column, offset);

        Unit? unit = figures.UnitOf(column.Index, read, quantity);
        if (quantity == Quantity.Improvement)
            return ScaleTable.Of(read, isByYear: false, unit, reading);
        if (quantity == Quantity.Survivors)
            figures.CheckDeathIsOnlyExit(rows, column.Index);
        TableContent table = AggregateTable.Of(read, quantity, unit, reading);
        CheckKeysAreAges(table.Rates);
        return table;
    }

    private TableContent ReadYears(List<GridRow> rows, List<RateColumn> columns)
    {
        int[] indexes = [.. columns.Select(column => column.Index)];
        Dictionary<int, int?> headedYears = columns.ToDictionary(column => column.Index, column => column.Year);
        RepeatedKeys.Check(block, rows, indexes, layout.YearColumn is { } years ? [years] : []);
        if (layout.YearColumn is null)
            block.WarnOfLeftOut(UnheadedNeighbours(indexes), "a year", reading);
        Quantity quantity = figures.QuantityOf(columns[0].Quantity);
        int YearOf(GridRow row, int column) =>
            layout.YearColumn is null ? headedYears[column]!.Value : layout.YearOf(row);
        List<Figure> read = figures.Read(rows, indexes, YearOf, quantity);
        figures.CheckQuantity(columns[0], read);

        Unit? unit = figures.UnitOf(indexes[0], read, quantity);
        if (quantity == Quantity.Improvement)
            return ScaleTable.Of(read, isByYear: true, unit, reading);
        if (areBirthYears && figures.Kind.Shape == TableKind.ByYear)
            reading.Warn("The file speaks of years of birth, but its years are read as calendar years, as selected.");
        return YearTable.Of(read, figures.Kind.Shape!.Value, quantity, unit, reading);
    }

    // A mistyped first or last year would otherwise shorten the table in silence.
    private IEnumerable<int> UnheadedNeighbours(int[] years) =>
        layout.FigureColumns.Where(column =>
            (column == years[0] - 1 || column == years[^1] + 1)
            && !block.Headers.Over(column).Any(header => YearCell.ReadHeader(header) is not null)
            && Quantities.Of([.. block.Headers.Over(column)], hasPersonYears: false) != Quantity.Other
        );

    private void WarnOfAges(List<GridRow> rows, RateColumn column, int offset)
    {
        List<string> blank =
        [
            .. rows.Where(row => NumberCell.IsMissing(row[column.Index])).Select(row => row[block.KeyColumn]),
        ];
        if (blank.Count > 0)
            reading.Warn(
                $"These ages have no figure and are left out: {Refusal.Shorten(string.Join(", ", blank), 200)}."
            );
        if (offset != 0)
            reading.Warn(
                $"The header {Text.Quoted(column.Choice.Name)} puts each figure {offset} years past its row's age."
            );
        if (block.Sheet.Filters.Count > 0 && SelectColumns.RowAgeNamedIn(block.Headers.Key) == RowAge.Issue)
            reading.Warn("The keys are issue ages, but each rate is stored as that of a life of that age now.");
    }

    private void CheckKeysAreAges(Rates rates)
    {
        if (rates.Q.Count == 1 && block.Rows.Count > 10 && !reading.Has("range"))
            throw Refusal.OfContent(
                $"The table would have the one age {rates.FirstAge}, which is a sign of a misreading. Name its parts with select.range, select.keyColumn and select.column."
            );

        // Infants die more often than children of one, which a table that starts at a later age does not mimic.
        bool startsAtBirth = rates is { FirstAge: 0, Q: [var infants, var children, ..] } && infants > children;
        if (!startsAtBirth && block.KeysMayBeRowNumbers)
            throw block.AskToNameKeys("ages");
    }
}
