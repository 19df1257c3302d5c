using System.IO.Compression;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Streams the sheets of an OpenDocument spreadsheet, all of which are in one XML part.</summary>
internal static class OdsWorkbook
{
    public const string OfficeNamespace = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";
    public const string TableNamespace = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";

    private const string StyleNamespace = "urn:oasis:names:tc:opendocument:xmlns:style:1.0";
    private const string ContentPart = "content.xml";
    private const string ManifestPart = "META-INF/manifest.xml";

    public static bool IsIn(ZipPackage package) => package.Parts.ContainsKey(ContentPart);

    public static IEnumerable<GridSheet> Sheets(ZipPackage package, long mostCells) =>
        WorkbookDamage.GuardEach(ReadSheets(package, mostCells));

    private static IEnumerable<GridSheet> ReadSheets(ZipPackage package, long mostCells)
    {
        package.CheckParts();
        using XmlReader xml = OpenContent(package);
        var hiddenStyles = new HashSet<string>();
        DateOnly dayZero = GridSheet.UsualDayZero;
        var repeats = new OdsRepeats();
        bool hasSheets = false;
        foreach (string section in xml.Children())
        {
            if (section == "automatic-styles")
                hiddenStyles.UnionWith(HiddenStyles(xml));
            if (section != "body")
                continue;
            foreach (
                string child in xml.Children().Where(name => name == "spreadsheet").SelectMany(_ => xml.Children())
            )
            {
                if (child == "calculation-settings")
                    dayZero = DayZeroIn(xml) ?? dayZero;
                if (child != "table")
                    continue;
                hasSheets = true;
                string name = xml["name", TableNamespace] ?? "";
                var rows = new OdsRows(xml, new SheetSize(name, mostCells), repeats);
                yield return new GridSheet(name, WorkbookDamage.GuardEach(rows.Read()), HasDecimalPoints: true)
                {
                    IsHidden = hiddenStyles.Contains(xml["style-name", TableNamespace] ?? ""),
                    DayZero = dayZero,
                };
            }
        }
        if (!hasSheets)
            throw Refusal.OfContent("The file is an OpenDocument file with no sheets. Save the table as ods or CSV.");
    }

    private static XmlReader OpenContent(ZipPackage package)
    {
        try
        {
            return package.Parts[ContentPart].OpenXml();
        }
        catch (XmlException)
            when (package.Parts.TryGetValue(ManifestPart, out ZipArchiveEntry? manifest)
                && manifest.MayHold("encryption-data"u8)
            )
        {
            throw Refusal.OfContent("The workbook has a password. Save it without one.");
        }
    }

    private static IEnumerable<string> HiddenStyles(XmlReader xml)
    {
        foreach (string _ in xml.Children())
        {
            string? name = xml["name", StyleNamespace];
            bool hides = xml.Children()
                .Any(child => child == "table-properties" && xml["display", TableNamespace] == "false");
            if (hides && name is not null)
                yield return name;
        }
    }

    // Gnumeric writes 1904-1-1. The standard lets a time or a zone follow the day.
    private static DateOnly? DayZeroIn(XmlReader settings) =>
        settings.Children().Contains("null-date") && settings["date-value", TableNamespace] is { } date
            ? DateOnly.ParseExact(string.Join('-', date.Split('-', 'T', 'Z', '+').Take(3)), "yyyy-M-d")
            : null;
}
