namespace PricingGrid.Formats;

/// <summary>Bounds the cells that an ods workbook makes by repeating a filled row, since a few bytes can ask for any number.</summary>
internal sealed class OdsRepeats
{
    private const long MaxCells = 10_000_000;

    private long cells;

    public void Add(long repeatedCells)
    {
        cells += repeatedCells;
        if (cells > MaxCells)
            throw Refusal.OfContent(
                $"The workbook repeats rows to fill more than {MaxCells:N0} cells, which is too many cells. Delete those beyond the data."
            );
    }
}
