namespace PricingGrid.Formats;

/// <summary>Reads a select table that has a row for each age and policy year.</summary>
internal sealed class LongSelect(Block block, TableFigures figures, int durationColumn, Reading reading)
{
    private const int UltimateStep = -1;

    /// <summary>A cell's policy year; −1 for "ultimate" or "2+"; null for anything else.</summary>
    public static int? StepOf(string cell) =>
        SelectColumns.IsUltimate(cell) ? UltimateStep : NumberCell.ReadWhole(cell, AggregateTable.OldestAge);

    public TableContent Read(List<GridRow> rows, RateColumn column)
    {
        Quantity quantity = figures.QuantityOf(column.Quantity);
        if (quantity == Quantity.Improvement)
            throw ScaleTable.ByDuration();
        RepeatedKeys.Check(block, rows, [column.Index], durationColumn);
        List<Figure> all = figures.Read(rows, [column.Index], (row, _) => StepOf(row[durationColumn])!.Value, quantity);
        figures.CheckQuantity(column, all);
        List<Figure> select = all.FindAll(figure => figure.Step != UltimateStep);
        List<int> steps = [.. select.Select(figure => figure.Step).Distinct().Order()];
        if (steps is not [<= 1, ..] || steps[^1] - steps[0] + 1 != steps.Count)
            throw Refusal.OfSelect(
                "where",
                $"The durations in {block.Describe([durationColumn])} do not run 1, 2, 3, …, so they make no select table. Keep one, as {RepeatedKeys.Condition(block, rows[0], [durationColumn])}."
            );

        RowAge rowAge = reading.Selected<RowAge>("rowAge")
            ?? SelectColumns.RowAgeNamedIn(block.Headers.Key)
            ?? throw SelectColumns.AskRowAge();
        int offset = rowAge == RowAge.Issue ? steps.Count : 0;
        List<Figure> ultimate = all.FindAll(figure => figure.Step == UltimateStep)
            .ConvertAll(figure => figure with { Key = figure.Age + offset });
        SelectFigures table =
            ultimate.Count > 0
                ? new SelectFigures(select, ultimate, rowAge)
                : SelectFigures.EndingInUltimate(select, rowAge, reading);
        return SelectTable.Of(table, quantity, figures.UnitOf(column.Index, all, quantity), reading);
    }
}
