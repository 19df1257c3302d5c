using System.Runtime.InteropServices;

namespace PricingGrid.Formats;

/// <summary>A sheet held in memory, so that its layout can be searched. Its size is bounded, unlike a streamed one's.</summary>
internal sealed record LoadedSheet(
    string? Name,
    IReadOnlyList<GridRow> Rows,
    int Width,
    bool HasDecimalPoints,
    bool IsSpaced
)
{
    private const int MostCells = 3_000_000;
    private const int MostColumns = 1_000;
    private const int LongestCell = 300;

    /// <summary>The selected sheet, or else all of them.</summary>
    public static List<LoadedSheet> Load(ReadOnlyMemory<byte> content, Reading reading, long maxUnpackedBytes)
    {
        var bytes = MemoryMarshal.TryGetArray(content, out var segment) ? segment : content.ToArray();
        using var stream = new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false);
        var wanted = reading.Selected("sheet");
        var (sheets, names, cellsLeft) = (new List<LoadedSheet>(), new List<Choice?>(), (long)MostCells);
        foreach (var sheet in GridFile.Sheets(stream, maxUnpackedBytes))
        {
            names.Add(Choice.Of(sheet.Name));
            if (wanted is not null && sheet.Name is not null && Reading.Fold(sheet.Name) != Reading.Fold(wanted))
                continue;
            sheets.Add(Load(sheet, cellsLeft));
            cellsLeft -= sheets[^1].Rows.Count * sheets[^1].Width;
        }
        return sheets.Count > 0
            ? sheets
            : throw Refusal.OfSelect(
                "sheet",
                $"The workbook has no sheet {Text.Quoted(wanted ?? "")}. Choose one of: {Chooser.List(names)}."
            );
    }

    private static LoadedSheet Load(GridSheet sheet, long cellsLeft)
    {
        var (rows, width) = (new List<GridRow>(), 0);
        foreach (var row in sheet.Rows)
        {
            width = Math.Max(width, row.Cells.Length);
            if (width > MostColumns || (rows.Count + 1L) * width > cellsLeft)
                throw Refusal.OfContent(
                    $"At row {row.Number} the file passes {MostColumns:N0} columns or {MostCells:N0} cells, the most for a table or a curve. Keep only the part that you need."
                );
            string[] cells =
            [
                .. row.Cells.Select(
                    (cell, column) =>
                        row.MergedFromLeft?.Contains(column) == true ? "" : Refusal.Shorten(cell, LongestCell)
                ),
            ];
            rows.Add(row with { Cells = cells });
        }
        return new LoadedSheet(sheet.Name, rows, width, sheet.HasDecimalPoints, sheet.IsSpaced);
    }
}
