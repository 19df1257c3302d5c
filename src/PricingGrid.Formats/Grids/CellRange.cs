using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>A rectangle of cells, with its edges included. Rows count from 1 and columns from 0, as in <see cref="GridRow"/>.</summary>
internal sealed partial record CellRange(int Top, int Left, int Bottom, int Right)
{
    /// <summary>Reads A4:E125, $A$4:$E$125, one cell, whole columns as B:D, or whole rows as 4:125. Null for anything else.</summary>
    public static CellRange? Parse(string text)
    {
        string[] corners = text.Replace("$", "").Split(':', StringSplitOptions.TrimEntries);
        Match first = Corner().Match(corners[0]);
        Match last = Corner().Match(corners[^1]);
        if (corners.Length > 2 || first.Length == 0 || last.Length == 0)
            return null;

        int top = RowOf(first) ?? 1;
        int bottom = RowOf(last) ?? int.MaxValue;
        int left = GridRow.ColumnOf(first.Groups["column"].Value) ?? 0;
        int right = GridRow.ColumnOf(last.Groups["column"].Value) ?? SheetSize.MaxColumns - 1;
        return new CellRange(
            Math.Min(top, bottom),
            Math.Min(left, right),
            Math.Max(top, bottom),
            Math.Max(left, right)
        );
    }

    public override string ToString() => $"{GridRow.Letter(Left)}{Top}:{GridRow.Letter(Right)}{Bottom}";

    private static int? RowOf(Match corner) =>
        corner.Groups["row"].Success ? int.Parse(corner.Groups["row"].ValueSpan) : null;

    [GeneratedRegex("^(?<column>[A-Za-z]{1,3})?(?<row>[1-9][0-9]{0,7})?$")]
    private static partial Regex Corner();
}
