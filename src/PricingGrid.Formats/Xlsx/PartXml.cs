using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Walks the XML of a workbook's part without holding it.</summary>
internal static partial class PartXml
{
    /// <summary>A reader that stands on the root element.</summary>
    public static XmlReader OpenXml(this ZipArchiveEntry part)
    {
        var xml = XmlReader.Create(part.Open(), XmlLimits.Settings);
        xml.MoveToContent();
        return xml;
    }

    /// <summary>False only if the part surely lacks an ASCII word. A search of its bytes is many times faster than parsing them.</summary>
    public static bool MayHold(this ZipArchiveEntry part, ReadOnlySpan<byte> word)
    {
        using Stream bytes = part.Open();
        byte[] buffer = new byte[1 << 14];
        int kept = 0;
        while (bytes.Read(buffer.AsSpan(kept)) is > 0 and var length)
        {
            Span<byte> window = buffer.AsSpan(0, kept + length);
            bool isUtf16 = window.Contains((byte)0);
            if (isUtf16 || window.IndexOf(word) >= 0)
                return true;
            kept = Math.Min(word.Length, window.Length);
            window[^kept..].CopyTo(buffer);
        }
        return false;
    }

    /// <summary>Whether an attribute of the current element is true.</summary>
    public static bool IsSet(this XmlReader xml, string attribute) => xml[attribute] is "1" or "true";

    /// <summary>Moves to each child of the current element, and gives its name. Stray text has none.</summary>
    public static IEnumerable<string> Children(this XmlReader xml)
    {
        var (depth, isEmpty) = (xml.Depth, xml.IsEmptyElement);
        while (!isEmpty && xml.Read() && xml.Depth > depth)
        {
            if (xml.Depth == depth + 1 && xml.NodeType is XmlNodeType.Element or XmlNodeType.Text)
                yield return xml.LocalName;
        }
    }

    /// <summary>The text of an element that holds nothing else.</summary>
    public static string PlainText(this XmlReader xml)
    {
        if (xml.IsEmptyElement)
            return "";
        var text = xml.ReadString();
        if (xml.NodeType != XmlNodeType.EndElement)
            throw new InvalidDataException();
        if (!text.Contains("_x", StringComparison.Ordinal))
            return text;

        // An escape such as _xD800_ gives half a character, which JSON cannot carry. The round trip replaces it.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(Unescaped(text)));
    }

    /// <summary>The text of a string, which may be in runs of different fonts. Its guide to pronunciation is no part of it.</summary>
    public static string RichText(this XmlReader xml) =>
        string.Concat(
            xml.Children()
                .Select(name =>
                    name switch
                    {
                        "t" => xml.PlainText(),
                        "r" => xml.RichText(),
                        "rPr" or "rPh" or "phoneticPr" => "",
                        _ => throw new InvalidDataException(),
                    }
                )
        );

    private static string Unescaped(string text) =>
        Escape().Replace(text, escape => $"{(char)Convert.ToInt32(escape.Groups[1].Value, 16)}");

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();
}
