using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace PricingGrid.Formats;

/// <summary>Parses an uploaded XML file, within <see cref="XmlLimits"/>.</summary>
internal static partial class XmlFile
{
    public static bool IsXml(ReadOnlySpan<byte> content) =>
        TextFile.Decode(content[..Math.Min(content.Length, 1024)]).TrimStart()
            is ['<', '?' or '!' or (>= 'A' and <= 'z'), ..];

    /// <summary>The bytes decide the encoding, since an editor that saves in another leaves the declaration as it was.</summary>
    public static XElement Parse(ReadOnlySpan<byte> content)
    {
        var text = TextFile.Decode(content).Trim().TrimEnd('\u001A', '\0');
        // Blanked, not cut, so that positions in messages stay true.
        var utf8 = Encoding.UTF8.GetBytes(
            Declaration().Replace(text, declaration => new string(' ', declaration.Length))
        );
        XmlLimits.Check(() => new MemoryStream(utf8));
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(utf8), XmlLimits.Settings);
            return XElement.Load(reader);
        }
        catch (XmlException) when (text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase))
        {
            throw Refusal.OfContent(
                "The file has a DTD (<!DOCTYPE>), which is not allowed. If it is a web page, download the table itself."
            );
        }
        catch (XmlException error)
        {
            throw Refusal.OfContent(
                $"The XML is not well formed at line {error.LineNumber}, position {error.LinePosition}."
            );
        }
    }

    /// <summary>The children of a name, in any namespace.</summary>
    public static IEnumerable<XElement> Children(this XElement? parent, string name) =>
        parent?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    public static XElement? Child(this XElement? parent, string name) => parent.Children(name).FirstOrDefault();

    /// <summary>The trimmed text of the first child of a name; empty if there is none.</summary>
    public static string TextOf(this XElement? parent, string name) => parent.Child(name)?.Value.Trim() ?? "";

    [GeneratedRegex(@"^<\?xml[^>]*>")]
    private static partial Regex Declaration();
}
