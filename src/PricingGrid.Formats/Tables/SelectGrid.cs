namespace PricingGrid.Formats;

/// <summary>Reads a select table that has a column for each policy year.</summary>
internal sealed class SelectGrid(Block block, TableFigures figures, SelectColumns layout, Reading reading)
{
    /// <param name="rows">One for each age.</param>
    /// <param name="first">The first policy year's column, whose headers speak for all.</param>
    /// <param name="next">The block that holds the ultimate rates, where these rows do not.</param>
    /// <param name="title">The table's name.</param>
    public TableContent Read(List<GridRow> rows, RateColumn first, Block? next, string title)
    {
        Quantity quantity = figures.QuantityOf(first.Quantity);
        if (quantity == Quantity.Improvement)
            throw ScaleTable.ByDuration();
        RepeatedKeys.Check(block, rows, layout.Durations);
        int end = layout.Ultimate ?? (layout.Durations[^1] + 2);
        IEnumerable<int> among = block.FigureColumns.Where(column => column >= layout.Durations[0] - 1 && column < end);
        block.WarnOfLeftOut(among.Except(layout.Durations).Where(IsNoOtherTables), "a policy year", reading);

        List<Figure> select = figures.Read(
            rows,
            layout.Durations,
            (_, column) => Array.IndexOf(layout.Durations, column),
            quantity
        );
        Unit? unit = figures.UnitOf(first.Index, select, quantity);
        if (layout.Ultimate is null && next is not null)
        {
            List<Figure> below = next.Numbers(next.Rows, next.FigureColumns, reading)
                .ConvertAll(cell => cell.ToFigure(next.KeyOf(cell.Row)));
            RowAge published = SelectTable.RowAgeOf(title, block.Headers.Text, reading);
            return SelectTable.Of(new SelectFigures(select, below, published), quantity, unit, reading);
        }

        RowAge rowAge = layout.RowAgeIn(block, reading);
        if (layout.Ultimate is not { } beside)
            return SelectTable.Of(SelectFigures.EndingInUltimate(select, rowAge, reading), quantity, unit, reading);
        int offset = layout.AgeOffset(beside, block, reading)!.Value;
        List<Figure> ultimate = figures
            .Read(rows, [beside], (_, _) => 0, quantity)
            .ConvertAll(figure => figure with { Key = figure.Age + offset });
        return SelectTable.Of(new SelectFigures(select, ultimate, rowAge), quantity, unit, reading);
    }

    // The column before these may close the table of the other sex, and the one after may start it.
    private bool IsNoOtherTables(int column) =>
        block.Headers.Name(column) is var name
        && !SelectColumns.IsUltimate(name)
        && !layout.Durations.Any(duration => block.Headers.Name(duration) == name)
        && YearCell.Read(block.Rows[0][column]) is null;
}
