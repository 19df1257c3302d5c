using SpreadCheetah;

namespace PricingGrid.Formats;

/// <summary>The sheet of a valuation's report that has the book's rows with their results. Rows that it cannot hold go on to the next.</summary>
internal sealed class ValuationRowsSheet(
    Spreadsheet workbook,
    ReportSheets sheets,
    ValuationResponse summary,
    double moneyWidth
)
{
    private const int RowsToMeasure = 200;
    private const double ErrorWidth = 60;

    public async Task AddAsync(IAsyncEnumerable<ResultBlock> blocks, CancellationToken cancellation)
    {
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            ResultColumn[] columns = [.. block.Columns];
            FigureFormat[] formats = Array.ConvertAll(columns, column =>
                column.Name.Equals("duration", StringComparison.OrdinalIgnoreCase)
                    ? FigureFormat.Years
                    : FigureFormat.Money
            );
            var cells = new StyledCell[columns.Length];
            for (int row = 0; row < block.RowCount; row++)
            {
                if (Math.DivRem(block.Offset + row, WorkbookLook.RowsPerSheet) is (var sheet, 0))
                    await StartAsync(sheet == 0 ? "Rows" : $"Rows {sheet + 1}", columns);
                for (int i = 0; i < cells.Length; i++)
                    cells[i] =
                        columns[i].Texts.Count > 0
                            ? sheets.Text(columns[i].Texts[row])
                            : sheets.Figure(columns[i].NumberAt(row), formats[i]);
                await workbook.AddRowAsync(cells, cancellation);
            }
        }
    }

    private async Task StartAsync(string name, ResultColumn[] columns)
    {
        double WidthOf(ResultColumn column) =>
            column switch
            {
                { Texts.Count: 0 } => moneyWidth,
                { Name: "error" } when summary.Total.Errors > 0 => ErrorWidth,
                _ => ReportSheets.WidthFor(column.Texts.Take(RowsToMeasure).Concat(column.Name.Split(' '))),
            };

        await sheets.StartAsync(name, Array.ConvertAll(columns, WidthOf));
        await sheets.AddHeadingsAsync(Array.ConvertAll(columns, column => (column.Name, column.Texts.Count == 0)));
    }
}
