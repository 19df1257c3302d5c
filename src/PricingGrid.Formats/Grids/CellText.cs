namespace PricingGrid.Formats;

/// <summary>How the values of every kind of workbook are spelled as text.</summary>
internal static class CellText
{
    /// <summary>A program that writes formulas may leave them for a spreadsheet to compute. Such a cell must not pass for an empty one, or for 0.</summary>
    public const string NotComputed = "#NOT COMPUTED!";

    public static string Plain(double number) => $"{number}";

    public static string Percent(double number) =>
        NumberCell.Read(Plain(number), DecimalMark.Point) is { } written
            ? $"{written.Value * 100:0.############################}%"
            : Plain(number);
}
