using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Reads the days of a file of curves, all in one order of day and month.</summary>
internal static partial class Days
{
    // A curve's two-digit year lies in 1960 to 2059.
    private const int LatestYear = 2059;

    /// <summary>A month, as 2021-07, stands for its first day. A count of days is from <paramref name="dayZero"/>.</summary>
    public static DateOnly? Read(string cell, DateOrder order, DateOnly? dayZero = null)
    {
        int shift = (dayZero ?? GridSheet.UsualDayZero).DayNumber - GridSheet.UsualDayZero.DayNumber;
        return DateCell.Read(Month().IsMatch(cell) ? $"{cell}-01" : cell, order, LatestYear)
            ?? DateCell.ReadSerial(cell)?.AddDays(shift);
    }

    /// <summary>The rows of each day, which is named as 2021-07-09.</summary>
    public static IEnumerable<(Choice Date, List<GridRow> Rows)> Group(Block block, int column, Reading reading)
    {
        List<Choice> days = Of([.. block.Rows.Select(row => (row, column))], block.Sheet, reading);
        return days.Zip(block.Rows)
            .GroupBy(each => each.First.Name)
            .Select(day => (day.First().First, day.Select(each => each.Second).ToList()));
    }

    /// <summary>The day of each cell.</summary>
    public static List<Choice> Of(List<(GridRow Row, int Column)> cells, LoadedSheet sheet, Reading reading)
    {
        DateOrder order = reading.Selected<DateOrder>("dateOrder") ?? OrderOf(cells, reading);
        return cells.ConvertAll(cell =>
        {
            string text = cell.Row[cell.Column];
            DateOnly day = Read(text, order, sheet.DayZero)
                ?? throw Refusal.OfContent(
                    $"{Text.Quoted(text)} at {cell.Row.Place(cell.Column)} is not a date in the order {Reading.Spell(order)}. Correct it, or change select.dateOrder."
                );
            return new Choice($"{day:yyyy-MM-dd}", Month().IsMatch(text) ? [text] : []);
        });
    }

    private static DateOrder OrderOf(List<(GridRow Row, int Column)> cells, Reading reading)
    {
        List<string> texts = cells.ConvertAll(cell => cell.Row[cell.Column]);
        if (texts.Select(DateCell.OrderShownBy).FirstOrDefault(order => order is not null) is { } shown)
            return shown;
        bool matters = reading.Has("date") || texts.Exists(text => text != texts[0]);
        int unclear = texts.FindIndex(DateCell.IsAmbiguous);
        return matters && unclear >= 0
            ? throw Reading.Ask<DateOrder>(
                "dateOrder",
                $"{Text.Quoted(texts[unclear])} at {cells[unclear].Row.Place(cells[unclear].Column)} could have the day or the month first."
            )
            : DateOrder.MonthFirst;
    }

    [GeneratedRegex("^(19|20)[0-9]{2}-[01][0-9]$")]
    private static partial Regex Month();
}
