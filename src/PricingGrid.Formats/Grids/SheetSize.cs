namespace PricingGrid.Formats;

/// <summary>Bounds the cells that a sheet spans. Empty, merged and repeated cells take no room in a file, so each counts as a byte.</summary>
internal sealed class SheetSize(string sheetName, long mostCells)
{
    public const int MaxColumns = 16_384;

    private long width;

    /// <summary>Refuses the sheet if a filled cell in this row and column, both from 1, makes it too large.</summary>
    public void Reach(long row, long column)
    {
        width = Math.Max(width, column);
        if (width > MaxColumns || row > int.MaxValue || row * width > mostCells)
            throw Refusal.OfContent(
                $"Sheet {Text.Quoted(sheetName)} spans {row:N0} rows and {width:N0} columns, which is too many cells. Delete those beyond the data."
            );
    }
}
