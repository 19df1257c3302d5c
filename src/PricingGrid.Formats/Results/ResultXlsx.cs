using SpreadCheetah;
using SpreadCheetah.Worksheets;

namespace PricingGrid.Formats;

/// <summary>A job's results as a workbook. Text is stored as text, so none of it is a formula. Rows that a sheet cannot hold go on to the next, and the last sheet states the basis.</summary>
internal static class ResultXlsx
{
    public static async Task WriteAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        Func<CancellationToken, Task<Provenance>> describeAsync,
        Stream output,
        CancellationToken cancellation
    )
    {
        await using Spreadsheet workbook = await Spreadsheet.CreateNewAsync(
            output,
            new SpreadCheetahOptions { DocumentProperties = null },
            cancellation
        );
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            bool[] holdsNumbers =
            [
                .. block.Columns.Select(column => BookFields.Named(column.Name)?.IsSmallNumber() == true),
            ];
            var cells = new DataCell[block.Columns.Count];
            for (int row = 0; row < block.RowCount; row++)
            {
                if (Math.DivRem(block.Offset + row, WorkbookLook.RowsPerSheet) is (var sheet, 0))
                {
                    await workbook.StartWorksheetAsync(
                        sheet == 0 ? "results" : $"results {sheet + 1}",
                        new WorksheetOptions { FrozenRows = 1 },
                        cancellation
                    );
                    await workbook.AddRowAsync(
                        block.Columns.Select(column => TextCell(column.Name)).ToArray(),
                        cancellation
                    );
                }

                for (int i = 0; i < cells.Length; i++)
                    cells[i] = Cell(block.Columns[i], row, holdsNumbers[i]);
                await workbook.AddRowAsync(cells, cancellation);
            }
        }

        Provenance provenance = await describeAsync(cancellation);
        var json = new FactSection("As JSON", [new BasisFact { Label = "basis", Text = provenance.BasisJson }]);
        await ProvenanceSheet.AddAsync(workbook, "basis", [.. provenance.Sections, json], cancellation);
        await workbook.FinishAsync(cancellation);
    }

    /// <summary>A book's own ages and terms come as text, and are numbers again here.</summary>
    private static DataCell Cell(ResultColumn column, int row, bool holdsNumbers) =>
        column switch
        {
            { Flags.Count: > 0 } => new DataCell(column.Flags[row]),
            { Texts.Count: 0 } => new DataCell(column.NumberAt(row)),
            _ when holdsNumbers
                    && double.TryParse(
                        column.Texts[row],
                        System.Globalization.NumberStyles.Float,
                        null,
                        out double number
                    )
                    && double.IsFinite(number) => new DataCell(number),
            _ => TextCell(column.Texts[row]),
        };

    private static DataCell TextCell(string text) => new(WorkbookLook.CellText(text));
}
