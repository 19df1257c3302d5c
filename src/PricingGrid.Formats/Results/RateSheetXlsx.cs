using System.Drawing;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace PricingGrid.Formats;

/// <summary>A rate sheet as a workbook for a sales team: the rates with ages down and products across, and then a sheet that states the basis.</summary>
internal sealed class RateSheetXlsx
{
    private const double AgeWidth = 7;
    private const double PaymentWidth = 13.5;
    private const double LonePaymentWidth = 19;
    private const double ChangeWidth = 9;
    private const double LineHeight = 15;

    private static readonly Color Rise = Color.FromArgb(0x1E, 0x7B, 0x4A);
    private static readonly Color Fall = Color.FromArgb(0xB4, 0x23, 0x18);

    private readonly Spreadsheet workbook;
    private readonly RateSheetSummary sheet;
    private readonly CancellationToken cancellation;

    private RateSheetXlsx(Spreadsheet workbook, RateSheetSummary sheet, CancellationToken cancellation)
    {
        this.workbook = workbook;
        this.sheet = sheet;
        this.cancellation = cancellation;
    }

    private int ColumnsPerProduct => sheet.Compared ? 2 : 1;

    private int ColumnCount => 1 + sheet.Products.Count * ColumnsPerProduct;

    public static async Task WriteAsync(
        RateSheetSummary sheet,
        Provenance provenance,
        Stream output,
        CancellationToken cancellation
    )
    {
        using var file = new MemoryStream();
        var options = new SpreadCheetahOptions { DocumentProperties = null };
        await using (Spreadsheet workbook = await Spreadsheet.CreateNewAsync(file, options, cancellation))
        {
            await new RateSheetXlsx(workbook, sheet, cancellation).AddRatesAsync();
            await ProvenanceSheet.AddAsync(workbook, "Basis", provenance.Sections, cancellation);
            await workbook.FinishAsync(cancellation);
        }

        WorkbookLook.FitToPageWidth(file);
        file.Position = 0;
        await file.CopyToAsync(output, cancellation);
    }

    /// <summary>The widths that the longest figures need, so that none shows as ####.</summary>
    private double[] ColumnWidths()
    {
        RateSheetCell[] cells = [.. sheet.Tables.SelectMany(table => table.Rows).SelectMany(row => row.Cells)];
        double payment = Math.Max(
            sheet.Compared ? PaymentWidth : LonePaymentWidth,
            cells.Max(cell => $"{cell.Payment:N2}".Length) + 3
        );
        double change = Math.Max(ChangeWidth, cells.Max(cell => $"{cell.Change:N2}".Length) + 2);
        double[] ofProduct = sheet.Compared ? [payment, change] : [payment];
        return [AgeWidth, .. sheet.Products.SelectMany(_ => ofProduct)];
    }

    /// <summary>A change stands close to its own payment, and a lone payment keeps clear of the table's edge.</summary>
    private int Indent(HorizontalAlignment side) =>
        side == (sheet.Compared ? HorizontalAlignment.Left : HorizontalAlignment.Right) ? 1 : 0;

    private async Task AddRatesAsync()
    {
        double[] widths = ColumnWidths();
        var options = new WorksheetOptions { ShowGridlines = false };
        foreach ((int index, double width) in widths.Index())
            options.Column(index + 1).Width = width;
        await workbook.StartWorksheetAsync("Rates", options, cancellation);

        var title = new Style
        {
            Font =
            {
                Bold = true,
                Size = 18,
                Color = WorkbookLook.Ink,
            },
        };
        await AddAcrossAsync(sheet.Title, title, widths.Sum());
        foreach (string note in sheet.Notes)
            await AddAcrossAsync(note, new Style { Font = { Color = WorkbookLook.Quiet } }, widths.Sum());

        foreach (RateSheetTable table in sheet.Tables)
        {
            await workbook.AddRowAsync(Array.Empty<StyledCell>(), cancellation);
            await AddAcrossAsync(
                table.Heading,
                new Style
                {
                    Font =
                    {
                        Bold = true,
                        Size = 12,
                        Color = WorkbookLook.Ink,
                    },
                },
                widths.Sum()
            );
            await AddHeadingsAsync();
            foreach ((int index, RateSheetRow row) in table.Rows.Index())
                await AddRowAsync(row, isBanded: index % 2 == 1);
        }
    }

    /// <summary>Adds a line of text across all columns, in a row that is tall enough for it to wrap.</summary>
    private async Task AddAcrossAsync(string text, Style style, double width)
    {
        const double NormalSize = 11;
        double scale = (style.Font.Size > 0 ? style.Font.Size : NormalSize) / NormalSize;
        int lines = 1 + (int)(text.Length * scale / width);
        style.Alignment.WrapText = true;
        style.Alignment.Vertical = VerticalAlignment.Top;

        int row = workbook.NextRowNumber;
        workbook.MergeCells($"A{row}:{SpreadsheetUtility.GetColumnName(ColumnCount)}{row}");
        var options = new RowOptions { Height = Math.Min(409, LineHeight * scale * lines + 1) };
        await workbook.AddRowAsync(new[] { WorkbookLook.Text(text, workbook.AddStyle(style)) }, options, cancellation);
    }

    private async Task AddHeadingsAsync()
    {
        StyledCell Heading(string text, HorizontalAlignment side, bool isBold) =>
            WorkbookLook.Text(
                text,
                workbook.AddStyle(
                    new Style
                    {
                        Font =
                        {
                            Bold = isBold,
                            Size = isBold ? 11 : 9,
                            Color = Color.White,
                        },
                        Fill = { Color = WorkbookLook.Ink },
                        Alignment =
                        {
                            Horizontal = side,
                            Indent = Indent(side),
                            Vertical = VerticalAlignment.Center,
                            WrapText = true,
                        },
                    }
                )
            );

        List<StyledCell> cells = [Heading("Age", HorizontalAlignment.Center, isBold: true)];
        foreach (string product in sheet.Products)
        {
            cells.Add(Heading(product, HorizontalAlignment.Right, isBold: true));
            if (sheet.Compared)
                cells.Add(Heading("change", HorizontalAlignment.Left, isBold: false));
        }

        int lines = sheet.Products.Max(product => product.Length) > 20 ? 3 : 2;
        await workbook.AddRowAsync(cells, new RowOptions { Height = LineHeight * lines + 2 }, cancellation);
    }

    private async Task AddRowAsync(RateSheetRow row, bool isBanded)
    {
        StyleId Styled(Style style, HorizontalAlignment side = HorizontalAlignment.Right)
        {
            style.Alignment.Horizontal = side;
            style.Alignment.Indent = Indent(side);
            style.Alignment.Vertical = VerticalAlignment.Center;
            style.Fill.Color = isBanded ? WorkbookLook.Band : null;
            return workbook.AddStyle(style);
        }

        List<StyledCell> cells =
        [
            new(row.Age, Styled(new Style { Font = { Bold = true } }, HorizontalAlignment.Center)),
        ];
        foreach (RateSheetCell cell in row.Cells)
        {
            cells.Add(
                cell.HasPayment
                    ? new StyledCell(cell.Payment, Styled(new Style { Format = NumberFormat.Custom("#,##0.00") }))
                    : new StyledCell(
                        cell.Status.Replace('_', ' '),
                        Styled(new Style { Font = { Italic = true, Color = WorkbookLook.Quiet } })
                    )
            );
            if (sheet.Compared)
                cells.Add(
                    new StyledCell(
                        cell.HasChange ? cell.Change : null,
                        Styled(ChangeStyle(cell.Change), HorizontalAlignment.Left)
                    )
                );
        }

        await workbook.AddRowAsync(cells, new RowOptions { Height = LineHeight + 3 }, cancellation);
    }

    private static Style ChangeStyle(double change)
    {
        // Less than half a cent shows as 0.00, with no sign or colour.
        (Color colour, string format) = change switch
        {
            >= 0.005 => (Rise, "+#,##0.00;-#,##0.00"),
            <= -0.005 => (Fall, "+#,##0.00;-#,##0.00"),
            _ => (WorkbookLook.Quiet, "0.00;0.00"),
        };
        return new Style { Font = { Size = 9, Color = colour }, Format = NumberFormat.Custom(format) };
    }
}
