using System.IO.Compression;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Streams the sheets of an xlsx workbook as text.</summary>
internal sealed class Workbook
{
    private const string MainPart = "workbook.xml";

    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, ZipArchiveEntry Part)> sheets = [];
    private readonly List<string> sharedTexts = [];
    private readonly NumberFormats formats = new();

    private Workbook(ZipArchive archive, long maxUnpackedBytes)
    {
        // The stated sizes can be trusted, because ZipArchive unpacks no part beyond its own.
        if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > maxUnpackedBytes)
            throw Refusal.OfContent($"The workbook unpacks to more than the limit of {maxUnpackedBytes:N0} bytes.");
        foreach (var entry in archive.Entries)
            parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
        var main = parts
            .Keys.Where(path => Path.GetFileName(path).Equals(MainPart, StringComparison.OrdinalIgnoreCase))
            .MinBy(path => path.Length)
            ?? throw Refusal.OfContent(
                "The file is a zip archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV."
            );
        foreach (var entry in archive.Entries)
            Check(entry);

        ReadSheets(parts[main], ReadLinks(folder: main[..^MainPart.Length]));
        if (sheets.Count == 0)
            throw Refusal.OfContent("The workbook has no sheets.");
        // Any number of sheets can name one part, which is then unpacked for each.
        if (sheets.Sum(sheet => (double)sheet.Part.Length) > 16.0 * maxUnpackedBytes)
            throw Refusal.OfContent(
                $"The workbook has too many sheets for its size: {sheets.Count:N0}. Save the one that you need by itself."
            );
    }

    public static IEnumerable<GridSheet> Sheets(Stream content, long maxUnpackedBytes)
    {
        using var archive = Guard(() => new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true));
        var workbook = Guard(() => new Workbook(archive, maxUnpackedBytes));
        foreach (var (name, part) in workbook.sheets)
            yield return new GridSheet(name, workbook.Rows(name, part, maxUnpackedBytes), HasDecimalPoints: true);
    }

    private static void Check(ZipArchiveEntry part)
    {
        using (var bytes = part.Open())
        {
            if (Checksum.Of(bytes) != part.Crc32)
                throw new InvalidDataException();
        }
        XmlLimits.Check(part.Open);
    }

    // Damage shows as whatever the archive, the XML or a figure in it fails with.
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadRequestException)
        {
            throw Refusal.OfContent(
                "The workbook is damaged. Open it in a spreadsheet program and save it again as xlsx or CSV."
            );
        }
    }

    /// <summary>Reads the shared text and the styles, and gives the path of every linked part by its id.</summary>
    private Dictionary<string, string> ReadLinks(string folder)
    {
        var (paths, texts, styles) = (
            new Dictionary<string, string>(),
            $"{folder}sharedStrings.xml",
            $"{folder}styles.xml"
        );
        using var links = parts[$"{folder}_rels/{MainPart}.rels"].OpenXml();
        foreach (var _ in links.Children())
        {
            var (target, type) = (links["Target"] ?? "", Path.GetFileName(links["Type"]));
            var path = paths[links["Id"] ?? ""] = target.StartsWith('/') ? target[1..] : folder + target;
            (texts, styles) = (type == "sharedStrings" ? path : texts, type == "styles" ? path : styles);
        }

        using (var xml = parts.GetValueOrDefault(texts)?.OpenXml())
            sharedTexts.AddRange(xml?.Children().Where(name => name == "si").Select(_ => xml.RichText()) ?? []);
        using (var xml = parts.GetValueOrDefault(styles)?.OpenXml())
        {
            if (xml is not null)
                formats.Read(xml);
        }
        return paths;
    }

    private void ReadSheets(ZipArchiveEntry main, Dictionary<string, string> paths)
    {
        using var xml = main.OpenXml();
        foreach (var name in xml.Children())
        {
            if (name == "workbookPr")
                formats.CountsFrom1904 = xml["date1904"] is "1" or "true";
            // A module of macros is listed as a sheet with an empty link.
            else if (name == "sheets")
                sheets.AddRange(
                    from _ in xml.Children()
                    where LinkOf(xml).Length > 0
                    select (xml["name"] ?? "", parts[paths[LinkOf(xml)]])
                );
        }
    }

    // The namespace of r:id differs between strict and transitional workbooks.
    private static string LinkOf(XmlReader sheet) =>
        sheet["id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"]
        ?? sheet["id", "http://purl.oclc.org/ooxml/officeDocument/relationships"]
        ?? throw new InvalidDataException();

    private IEnumerable<GridRow> Rows(string name, ZipArchiveEntry part, long mostCells)
    {
        using var xml = Guard(part.OpenXml);
        using var rows = new SheetRows(name, xml, sharedTexts, formats, mostCells).Read().GetEnumerator();
        var moveNext = rows.MoveNext;
        while (Guard(moveNext))
            yield return rows.Current;
    }
}
