using System.Security;

namespace PricingGrid.Formats.Tests;

/// <summary>Writes the least that is an OpenDocument spreadsheet. A sheet of the style "hidden" is hidden.</summary>
internal static class Ods
{
    private const string Urn = "urn:oasis:names:tc:opendocument:xmlns";

    public static string Content(string sheets) =>
        $"<o:document-content xmlns:o='{Urn}:office:1.0' xmlns:t='{Urn}:table:1.0' xmlns:x='{Urn}:text:1.0' xmlns:s='{Urn}:style:1.0'>"
        + "<o:automatic-styles><s:style s:name='hidden'><s:table-properties t:display='false'/></s:style></o:automatic-styles>"
        + $"<o:body><o:spreadsheet>{sheets}</o:spreadsheet></o:body></o:document-content>";

    public static byte[] Zip(string content) =>
        Xlsx.Zip(("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content));

    public static byte[] Of(string rows) => Zip(Content(Sheet("Sheet", rows)));

    public static string Sheet(string name, string rows, bool isHidden = false) =>
        $"<t:table t:name='{name}' t:style-name='{(isHidden ? "hidden" : "plain")}'>{rows}</t:table>";

    /// <summary>Rows from lines of cells parted by "|".</summary>
    public static string Rows(string lines) => Rows(lines.Split('\n').Select(line => line.Split('|')));

    public static string Rows(IEnumerable<IEnumerable<string>> rows) =>
        string.Concat(
            rows.Select(cells => $"<t:table-row>{string.Concat(cells.Select(cell => Cell(cell)))}</t:table-row>")
        );

    public static string Cell(string text, string attributes = "") =>
        text switch
        {
            "" => $"<t:table-cell {attributes}/>",
            _ when double.TryParse(text, System.Globalization.NumberStyles.Float, null, out _) =>
                $"<t:table-cell {attributes} o:value-type='float' o:value='{text}'><x:p>rounded</x:p></t:table-cell>",
            _ =>
                $"<t:table-cell {attributes} o:value-type='string'><x:p>{SecurityElement.Escape(text)}</x:p></t:table-cell>",
        };
}
