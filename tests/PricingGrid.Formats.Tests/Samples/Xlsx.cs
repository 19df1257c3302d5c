using System.IO.Compression;
using System.Security;

namespace PricingGrid.Formats.Tests;

/// <summary>Writes the least that is a workbook, so that a test controls every byte of its sheets.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>The shared text of every workbook.</summary>
    public static readonly string[] Shared = ["age", "qx", "term", "rate", "premium", "M", "F"];

    /// <summary>A sheet from lines of cells parted by "|". A number that ends in "%" or "d" gets a percent or a date format.</summary>
    public static string Sheet(string lines) =>
        Sheet(lines.Split('\n').Select(line => line.Split('|')), hasFormats: true);

    public static string Sheet(IEnumerable<IEnumerable<string>> rows, bool hasFormats) =>
        SheetOfRows(
            string.Concat(
                rows.Select(
                    (cells, row) =>
                        $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, column) => Cell($"{GridRow.Letter(column)}{row + 1}", cell, hasFormats)))}</row>"
                )
            )
        );

    public static string SheetOfRows(string rows) =>
        $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>";

    public static byte[] Of(params (string Name, string Xml)[] sheets) => Zip(Parts(sheets));

    public static (string Path, string Text)[] Parts(params (string Name, string Xml)[] sheets) =>
        [
            (
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{Each(sheets, i => $"<sheet name='{sheets[i].Name}' sheetId='{i + 1}' r:id='s{i}'/>")}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + $"{Each(sheets, i => $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>")}"
                    + $"<Relationship Id='text' Type='{Relations}/sharedStrings' Target='sharedStrings.xml'/>"
                    + $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='10' applyNumberFormat='1'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
            ),
            ("xl/sharedStrings.xml", $"<sst xmlns='{Main}'>{Each(Shared, i => $"<si><t>{Shared[i]}</t></si>")}</sst>"),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i}.xml", sheet.Xml)),
        ];

    public static byte[] Zip(params (string Path, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, text) in parts)
            {
                var entry = archive.CreateEntry(path);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }
        return bytes.ToArray();
    }

    private static string Each<T>(T[] items, Func<int, string> write) =>
        string.Concat(Enumerable.Range(0, items.Length).Select(write));

    private static string Cell(string place, string text, bool hasFormats) =>
        text switch
        {
            "" => "",
            "#N/A" or "#REF!" or "#DIV/0!" or "#SPILL!" => $"<c r='{place}' t='e'><v>{text}</v></c>",
            _ when Shared.Contains(text) => $"<c r='{place}' t='s'><v>{Array.IndexOf(Shared, text)}</v></c>",
            [.. var number, '%' or 'd'] when hasFormats && double.TryParse(number, out _) =>
                $"<c r='{place}' s='{(text[^1] == '%' ? 1 : 2)}'><v>{number}</v></c>",
            _ when double.TryParse(text, System.Globalization.NumberStyles.Float, null, out _) =>
                $"<c r='{place}'><v>{text}</v></c>",
            _ =>
                $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text).Replace("\r", "&#13;")}</t></is></c>",
        };
}
