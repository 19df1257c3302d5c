using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace PricingGrid.Formats;

/// <summary>The sheet of a workbook that states the basis, its sources and the engine's version.</summary>
internal static class ProvenanceSheet
{
    private const int LabelWidth = 14;
    private const int TextWidth = 110;
    private const double LineHeight = 15;
    private const double TallestRow = 409;

    public static async Task AddAsync(
        Spreadsheet workbook,
        string name,
        IEnumerable<FactSection> sections,
        CancellationToken cancellation
    )
    {
        var options = new WorksheetOptions { ShowGridlines = false };
        options.Column(1).Width = LabelWidth;
        options.Column(2).Width = TextWidth;
        await workbook.StartWorksheetAsync(name, options, cancellation);

        StyleId heading = workbook.AddStyle(WorkbookLook.Heading());
        StyleId label = workbook.AddStyle(
            new Style { Font = { Color = WorkbookLook.Quiet }, Alignment = { Vertical = VerticalAlignment.Top } }
        );
        StyleId text = workbook.AddStyle(
            new Style { Alignment = { Vertical = VerticalAlignment.Top, WrapText = true } }
        );
        foreach (FactSection section in sections)
        {
            await workbook.AddRowAsync(
                new[] { WorkbookLook.Text(section.Heading, heading), WorkbookLook.Text("", heading) },
                cancellation
            );
            foreach (BasisFact fact in section.Facts)
            {
                // Not every program fits a row to its wrapped text on opening.
                double height = Math.Min(TallestRow, LineHeight * (1 + fact.Text.Length / TextWidth) + 2);
                StyledCell[] cells = [WorkbookLook.Text(fact.Label, label), WorkbookLook.Text(fact.Text, text)];
                await workbook.AddRowAsync(cells, new RowOptions { Height = height }, cancellation);
            }

            await workbook.AddRowAsync(Array.Empty<StyledCell>(), cancellation);
        }
    }
}
