namespace PricingGrid.Formats;

/// <summary>
/// How a book means 100.000 and 01/02/1961: as the caller selected, or else as all its other cells show.
/// Those are read only when such a cell is met, so most books are read once.
/// </summary>
internal sealed class BookConventions(
    BookColumns columns,
    GridSheet sheet,
    IEnumerable<GridRow> rows,
    DecimalMark? mark,
    DateOrder? order
)
{
    private DecimalMark[]? shownMarks;
    private DateOrder? shownOrder;

    /// <summary>The day from which a date that has lost its format is counted.</summary>
    public DateOnly DayZero => sheet.DayZero;

    /// <summary>The order to read a date in.</summary>
    public DateOrder OrderOf(string date, GridRow row, BookField field)
    {
        if ((order ?? shownOrder) is { } known)
            return known;
        if (!DateCell.IsAmbiguous(date))
            return DateCell.OrderShownBy(date) ?? DateOrder.DayFirst;

        DateOrder[] shown = Shown(BookFields.Dates, DateCell.OrderShownBy);
        return shownOrder ??= shown is [var only]
            ? only
            : throw Reading.Ask<DateOrder>(
                "dateOrder",
                $"{Text.Quoted(date)} {Where(row, field)} could have the day or the month first, and {Evidence(shown.Length, "dates")}."
            );
    }

    /// <summary>The mark to read an amount such as 1,234 or 1.234 with.</summary>
    public DecimalMark MarkOf(string amount, GridRow row, BookField field)
    {
        if (mark is { } selected)
            return selected;

        shownMarks ??= ShownMarks();
        if (shownMarks is [var only])
            return only;

        // No program writes 100.000 for a hundred, so that is in doubt even where the format has decimal points.
        return shownMarks is [] && sheet.HasDecimalPoints && !(amount.Contains('.') && amount.EndsWith('0'))
            ? DecimalMark.Point
            : throw Reading.Ask<DecimalMark>(
                "decimalMark",
                $"{Text.Quoted(amount)} {Where(row, field)} could have a decimal mark or part thousands, and {Evidence(shownMarks.Length, "numbers")}."
            );
    }

    private string Where(GridRow row, BookField field) =>
        columns[field] is { } column && row[column.Place].Length > 0
            ? $"at {row.Place(column.Place)}"
            : $"as the value set for {field.Name()}";

    private static string Evidence(int ways, string cells) =>
        ways == 0 ? $"no other {cells} show which" : $"the other {cells} are written both ways";

    private DecimalMark[] ShownMarks()
    {
        // A workbook's numeric cells always come with a point, which says nothing of its amounts in text.
        DecimalMark[] inAmounts = Shown([.. BookFields.Amounts, BookField.LumpSum, BookField.Received], cell =>
            NumberCell.MarkShownBy(MoneyCell.WithoutCurrency(cell))
        );
        return inAmounts is [] && sheet.Name is null
            ? Shown([.. BookFields.All.Where(BookFields.IsSmallNumber)], NumberCell.MarkShownBy)
            : inAmounts;
    }

    private T[] Shown<T>(BookField[] fields, Func<string, T?> shownBy)
        where T : struct => Shown([.. fields.Select(field => columns[field]).OfType<SheetColumn>()], shownBy);

    private T[] Shown<T>(SheetColumn[] read, Func<string, T?> shownBy)
        where T : struct =>
        [
            .. rows.SelectMany(row => read.Select(column => row[column.Place]))
                .Where(cell => cell.Length > 0)
                .Select(shownBy)
                .OfType<T>()
                .Distinct()
                .Take(2),
        ];
}
