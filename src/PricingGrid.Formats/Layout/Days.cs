namespace PricingGrid.Formats;

/// <summary>Reads a column of days, all in one order of day and month.</summary>
internal static class Days
{
    // A curve's two-digit year lies in 1960 to 2059.
    private const int LatestYear = 2059;

    public static DateOnly? Read(string cell, DateOrder order) =>
        DateCell.Read(cell, order, LatestYear) ?? DateCell.ReadSerial(cell);

    /// <summary>The rows of each day, which is named as 2021-07-09.</summary>
    public static IEnumerable<IGrouping<string, GridRow>> Group(
        IReadOnlyList<GridRow> rows,
        int column,
        Reading reading
    )
    {
        var order = reading.Selected<DateOrder>("dateOrder") ?? OrderOf(rows, column, reading);
        return rows.GroupBy(row =>
            Read(row[column], order)?.ToString("yyyy-MM-dd")
            ?? throw Refusal.OfContent(
                $"{Text.Quoted(row[column])} at {row.Place(column)} is not a date in the order {Reading.Spell(order)}."
            )
        );
    }

    private static DateOrder OrderOf(IReadOnlyList<GridRow> rows, int column, Reading reading)
    {
        if (
            rows.Select(row => DateCell.OrderShownBy(row[column])).FirstOrDefault(order => order is not null) is
            { } shown
        )
            return shown;
        var matters = reading.Selected("date") is not null || rows.Any(row => row[column] != rows[0][column]);
        return matters && rows.FirstOrDefault(row => DateCell.IsAmbiguous(row[column])) is { } unclear
            ? throw Reading.Ask<DateOrder>(
                "dateOrder",
                $"{Text.Quoted(unclear[column])} at {unclear.Place(column)} could have the day or the month first."
            )
            : DateOrder.MonthFirst;
    }
}
