using System.Drawing;
using System.IO.Compression;
using System.Xml.Linq;
using SpreadCheetah;
using SpreadCheetah.Styling;

namespace PricingGrid.Formats;

/// <summary>The colours and the print layout of workbooks that are meant for a reader.</summary>
internal static class WorkbookLook
{
    /// <summary>Excel's limit, without the header.</summary>
    public const int RowsPerSheet = (1 << 20) - 1;

    private const int LongestText = 32_766;

    public static Color Ink { get; } = Color.FromArgb(0x1F, 0x38, 0x64);

    public static Color Quiet { get; } = Color.FromArgb(0x59, 0x62, 0x70);

    public static Color Band { get; } = Color.FromArgb(0xEE, 0xF2, 0xF8);

    public static Style Heading() =>
        new()
        {
            Font =
            {
                Bold = true,
                Size = 12,
                Color = Ink,
            },
            Border = { Bottom = { BorderStyle = BorderStyle.Medium, Color = Ink } },
        };

    /// <summary>Text is stored as text, so none of it is a formula.</summary>
    public static StyledCell Text(string text, StyleId style) => new(CellText(text), style);

    /// <summary>As much of the text as a cell can hold; null for none.</summary>
    public static string? CellText(string text) =>
        text.Length > 0 ? Refusal.Shorten(PlainText.ForWorkbook(text), LongestText) : null;

    /// <summary>Makes each sheet of a finished workbook print one page wide. The library that writes it has no page setup.</summary>
    public static void FitToPageWidth(Stream workbook)
    {
        using var package = new ZipArchive(workbook, ZipArchiveMode.Update, leaveOpen: true);
        foreach (
            ZipArchiveEntry part in package.Entries.Where(entry =>
                entry.FullName.StartsWith("xl/worksheets/sheet", StringComparison.Ordinal)
            )
        )
        {
            using Stream content = part.Open();
            var document = XDocument.Load(content, LoadOptions.PreserveWhitespace);
            XElement sheet = document.Root!;
            XNamespace names = sheet.Name.Namespace;

            // The format fixes the order of a sheet's elements: its properties come first, and the page setup follows the cells.
            sheet.AddFirst(
                new XElement(names + "sheetPr", new XElement(names + "pageSetUpPr", new XAttribute("fitToPage", 1)))
            );
            sheet.Add(
                new XElement(names + "pageSetup", new XAttribute("fitToWidth", 1), new XAttribute("fitToHeight", 0))
            );
            content.SetLength(0);
            document.Save(content, SaveOptions.DisableFormatting);
        }
    }
}
