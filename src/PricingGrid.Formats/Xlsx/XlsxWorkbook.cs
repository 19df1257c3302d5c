using System.IO.Compression;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Streams the sheets of an xlsx workbook as text.</summary>
/// <remarks>
/// This is written by hand because ExcelDataReader gives an error such as #N/A, and a formula that was never computed,
/// as an empty cell. An empty cell in a book means "take the default", so the row would be priced wrongly and marked ok.
/// </remarks>
internal sealed class XlsxWorkbook
{
    private const string MainPart = "workbook.xml";

    private readonly IReadOnlyDictionary<string, ZipArchiveEntry> parts;
    private readonly List<(string Name, bool IsHidden, ZipArchiveEntry Part)> sheets = [];

    private XlsxWorkbook(ZipPackage package, long maxUnpackedBytes)
    {
        parts = package.Parts;
        string main = parts
            .Keys.Where(path => Path.GetFileName(path).Equals(MainPart, StringComparison.OrdinalIgnoreCase))
            .MinBy(path => path.Length)
            ?? throw Refusal.OfContent(
                "The file is a zip archive, but not an xlsx or ods workbook. Unpack it, or save it as xlsx or CSV."
            );
        package.CheckParts();

        ReadMainPart(parts[main], ReadLinks(folder: main[..^MainPart.Length]));
        if (sheets.Count == 0)
            throw Refusal.OfContent("The workbook has no sheets.");
        // Any number of sheets can name one part, which is then unpacked for each.
        if (sheets.Sum(sheet => (double)sheet.Part.Length) > 16.0 * maxUnpackedBytes)
            throw Refusal.OfContent(
                $"The workbook has too many sheets for its size: {sheets.Count:N0}. Save the one that you need by itself."
            );
    }

    public List<string> SharedTexts { get; } = [];

    public NumberFormats Formats { get; } = new();

    /// <summary>Whether it asks to be recalculated on opening. Libraries such as XlsxWriter ask so, and save 0 for every formula.</summary>
    public bool AwaitsCalculation { get; private set; }

    public static IEnumerable<GridSheet> Sheets(ZipPackage package, long maxUnpackedBytes)
    {
        XlsxWorkbook workbook = WorkbookDamage.Guard(() => new XlsxWorkbook(package, maxUnpackedBytes));
        foreach ((string name, bool isHidden, ZipArchiveEntry part) in workbook.sheets)
        {
            IEnumerable<GridRow> rows = XlsxRows.Read(part, workbook, new SheetSize(name, maxUnpackedBytes));
            yield return new GridSheet(name, WorkbookDamage.GuardEach(rows), HasDecimalPoints: true)
            {
                IsHidden = isHidden,
                DayZero = workbook.Formats.DayZero,
            };
        }
    }

    /// <summary>Reads the shared text and the styles, and gives the path of every linked part by its id.</summary>
    private Dictionary<string, string> ReadLinks(string folder)
    {
        var paths = new Dictionary<string, string>();
        string textsPath = $"{folder}sharedStrings.xml";
        string stylesPath = $"{folder}styles.xml";
        using XmlReader links = parts[$"{folder}_rels/{MainPart}.rels"].OpenXml();
        foreach (string _ in links.Children())
        {
            string target = links["Target"] ?? "";
            string path = target.StartsWith('/') ? target[1..] : folder + target;
            paths[links["Id"] ?? ""] = path;
            string? type = Path.GetFileName(links["Type"]);
            if (type == "sharedStrings")
                textsPath = path;
            else if (type == "styles")
                stylesPath = path;
        }

        if (parts.TryGetValue(textsPath, out ZipArchiveEntry? texts))
            ReadSharedTexts(texts);
        if (parts.TryGetValue(stylesPath, out ZipArchiveEntry? styles))
            ReadStyles(styles);
        return paths;
    }

    private void ReadSharedTexts(ZipArchiveEntry part)
    {
        using XmlReader xml = part.OpenXml();
        SharedTexts.AddRange(xml.Children().Where(name => name == "si").Select(_ => xml.RichText()));
    }

    private void ReadStyles(ZipArchiveEntry part)
    {
        using XmlReader xml = part.OpenXml();
        foreach (string list in xml.Children().Where(name => name is "numFmts" or "cellXfs"))
        {
            foreach (string _ in xml.Children())
            {
                int id = int.Parse(xml["numFmtId"] ?? "0");
                if (list == "cellXfs")
                    Formats.AddStyle(id);
                else
                    Formats.AddFormat(id, xml["formatCode"] ?? "");
            }
        }
    }

    private void ReadMainPart(ZipArchiveEntry main, Dictionary<string, string> paths)
    {
        using XmlReader xml = main.OpenXml();
        foreach (string name in xml.Children())
        {
            if (name == "workbookPr" && xml.IsSet("date1904"))
                Formats.DayZero = GridSheet.MacDayZero;
            else if (name == "calcPr")
                AwaitsCalculation = xml.IsSet("fullCalcOnLoad");
            else if (name == "sheets")
                ReadSheetList(xml, paths);
        }
    }

    private void ReadSheetList(XmlReader xml, Dictionary<string, string> paths)
    {
        foreach (string _ in xml.Children())
        {
            // A module of macros is listed as a sheet with an empty link.
            if (LinkOf(xml) is { Length: > 0 } link)
                sheets.Add((xml["name"] ?? "", xml["state"] is "hidden" or "veryHidden", parts[paths[link]]));
        }
    }

    // The namespace of r:id differs between strict and transitional workbooks.
    private static string LinkOf(XmlReader sheet) =>
        sheet["id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"]
        ?? sheet["id", "http://purl.oclc.org/ooxml/officeDocument/relationships"]
        ?? throw new InvalidDataException();
}
