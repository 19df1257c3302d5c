namespace PricingGrid.Formats;

/// <summary>A block of figures by age, seen as tables: one for each column, or one across the columns of durations or years.</summary>
internal sealed class TableBlock
{
    private readonly Block block;
    private readonly Headers top;
    private readonly Reading reading;
    private readonly int[] columns;
    private readonly SelectColumns? select;
    private readonly Lazy<List<RateColumn>> rateColumns;
    private readonly Choice? statedSex;

    /// <param name="block">The figures.</param>
    /// <param name="top">The headers of the sheet's first block, which hold the title of them all.</param>
    /// <param name="reading">The selection.</param>
    public TableBlock(Block block, Headers top, Reading reading)
    {
        (this.block, this.top, this.reading) = (block, top, reading);
        (Groups, var grouping) = RowGroup.In(block);
        columns = [.. block.FigureColumns.Except(grouping)];
        select = SelectColumns.In(block, columns);
        rateColumns = new(RateColumns);
        var titles = block
            .Headers.Titles.Reverse()
            .Prepend(block.Headers.Property("Table Description"))
            .Append(block.Sheet.Name)
            .Append(reading.FileName);
        statedSex = Choice.Of(SexIn(titles.OfType<string>()));
        Description = block.Headers.Property("Table Description")
            ?? (block.Headers.Titles is [.., var last] ? last : $"from {block.Rows[0].Place(block.KeyColumn)}");
    }

    public List<RowGroup> Groups { get; }

    public string Description { get; }

    /// <summary>Whether these are select rates whose ultimate rates are in the next block.</summary>
    public bool NeedsUltimate => select is { Ultimate: null };

    public IEnumerable<Candidate<TableContent>> Candidates(RowGroup group, Block? ultimate, string title)
    {
        Candidate<TableContent> Of(Func<TableContent> read) =>
            new(title, read) { Sex = group.Sex ?? statedSex, Year = group.Year };

        if (select is not null)
            return [Of(() => ReadSelect(group, select, ultimate))];
        var all = rateColumns.Value;
        if (all.Count > 1 && all.TrueForAll(column => column.Year is not null) && IsScale(all[0]))
            return [Of(() => ReadScale(group, all.ToDictionary(column => column.Index, column => column.Year!.Value)))];
        var namesSexes = all.Exists(column => column.Sex is not null);
        return all.Select(column =>
            Of(() => ReadColumn(group, column)) with
            {
                Column = column.Choice,
                Sex = group.Sex ?? (namesSexes ? Choice.Of(column.Sex) : statedSex),
                Year = group.Year ?? Choice.Of(column.Year?.ToString()),
                IsSecondary = column.IsSecondary,
            }
        );
    }

    private static Sex? SexIn(IEnumerable<string> texts) =>
        texts.Select(SexCell.Read).FirstOrDefault(sex => sex is not null);

    private List<RateColumn> RateColumns()
    {
        var hasPersonYears = Quantities.HasPersonYears(block);
        var all = (
            from column in columns
            let quantity = Quantities.Of(block.Headers, column, hasPersonYears)
            where quantity != Quantity.Other
            select new RateColumn(
                column,
                quantity,
                block.Headers.ChoiceOf(column),
                SexIn(block.Headers.Over(column)),
                YearOf(column)
            )
        ).ToList();
        return all.ConvertAll(column =>
            column with
            {
                IsSecondary = all.Exists(other =>
                    other.Quantity < column.Quantity && (column.Sex is null || other.Sex == column.Sex)
                ),
            }
        );
    }

    private int? YearOf(int column) =>
        block.Headers.Over(column).Select(RowGroup.YearIn).FirstOrDefault(year => year is not null);

    private bool IsScale(RateColumn? column)
    {
        var contentType = top.Property("Content Type") ?? "";
        var isTitled = Subject.IsScale(contentType, top.Title ?? "");
        if (contentType.Length > 0)
            return isTitled;
        if (reading.Selected<TableKind>("kind") is { } kind)
            return kind == TableKind.ImprovementScale;
        return column is not null
            && (
                block.Headers.Over(column.Index).Any(Subject.NamesScale)
                || (isTitled && column.Quantity == Quantity.Unstated)
            );
    }

    private TableContent ReadColumn(RowGroup group, RateColumn column)
    {
        var figures = Figures(block, group.Rows, [column.Index], _ => 0, column.Quantity == Quantity.Survivors);
        if (
            group
                .Rows.Where(row => NumberCell.IsMissing(row[column.Index]))
                .Select(row => row[block.KeyColumn])
                .ToList()
            is [_, ..] blank
        )
            reading.Warn(
                $"These ages have no figure and are left out: {Refusal.Shorten(string.Join(", ", blank), 200)}."
            );
        if (IsScale(column))
            return ScaleTable.Of(figures, isByYear: false, UnitOf(column.Index), reading);
        return AggregateTable.Of(figures, column.Quantity, UnitOf(column.Index, figures), reading);
    }

    private TableContent ReadScale(RowGroup group, Dictionary<int, int> years) =>
        ScaleTable.Of(
            Figures(block, group.Rows, [.. years.Keys], column => years[column]),
            isByYear: true,
            UnitOf(years.Keys.First()),
            reading
        );

    private TableContent ReadSelect(RowGroup group, SelectColumns layout, Block? next)
    {
        if (IsScale(null))
            throw ScaleTable.ByDuration();
        block.WarnOfLeftOut(
            columns.TakeWhile(column => column != layout.Ultimate).Except(layout.Durations),
            "a policy year",
            reading
        );
        var rates = Figures(block, group.Rows, layout.Durations, column => Array.IndexOf(layout.Durations, column));
        var unit = UnitOf(layout.Durations[0], rates);
        if (layout.Ultimate is not { } beside)
        {
            var ultimate = next?.FigureColumns is [var only] ? Figures(next, next.Rows, [only], _ => 0) : null;
            return SelectTable.Of(
                rates,
                ultimate,
                SelectTable.RowAgeOf(top.Title ?? "", block.Headers.Text, reading),
                unit,
                reading
            );
        }
        var rowAge = layout.RowAgeIn(block, reading);
        var offset = layout.UltimateOffset(block, rowAge);
        return SelectTable.Of(
            rates,
            Figures(block, group.Rows, [beside], _ => 0)
                .ConvertAll(figure => figure with { Key = figure.Age + offset }),
            rowAge,
            unit,
            reading
        );
    }

    private List<Figure> Figures(
        Block source,
        IReadOnlyList<GridRow> rows,
        int[] from,
        Func<int, int> step,
        bool areCounts = false
    ) =>
        source
            .Numbers(rows, from, reading, areCounts)
            .ConvertAll(cell => new Figure(
                AgeCell.Read(cell.Row[source.KeyColumn])!.Value,
                step(cell.Column),
                cell.Number.Value,
                cell.Number.Unit,
                cell.Row.Place(cell.Column)
            ));

    // A title's "per 100,000" may speak of another column, so it counts for death rates only where they cannot be fractions.
    private Unit? UnitOf(int column, List<Figure>? deathRates = null)
    {
        Units.CheckScalingFactor(block.Headers.Property("Scaling Factor") ?? "", reading);
        var trustsTitles =
            top.Property("Content Type") is null
            && (deathRates is null || deathRates.Exists(figure => figure.Value > 1));
        return Units.StatedIn(block.Headers.Over(column))
            ?? (trustsTitles ? Units.StatedIn(block.Headers.Titles.Reverse()) : null);
    }

    private sealed record RateColumn(
        int Index,
        Quantity Quantity,
        Choice Choice,
        Sex? Sex,
        int? Year,
        bool IsSecondary = false
    );
}
