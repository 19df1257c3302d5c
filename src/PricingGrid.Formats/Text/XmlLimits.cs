using System.Xml;

namespace PricingGrid.Formats;

/// <summary>Refuses XML whose shape would cost a parser far more time or memory than its size suggests.</summary>
internal static class XmlLimits
{
    private const int DeepestNesting = 32;
    private const int MaxAttributes = 1_000;

    /// <summary>No DTD, and so no entities.</summary>
    public static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        CloseInput = true,
    };

    /// <summary>Makes two streaming passes. What is not well-formed XML passes, for its parser to report.</summary>
    public static void Check(Func<Stream> open)
    {
        using (var bytes = open())
            CheckAttributes(bytes);
        using (var bytes = open())
            CheckNesting(bytes);
    }

    // XmlReader's time grows with the square of a tag's attributes, so they are counted, by their equals signs, before it runs.
    private static void CheckAttributes(Stream xml)
    {
        Span<byte> buffer = stackalloc byte[4096];
        var count = 0;
        while (xml.Read(buffer) is > 0 and var length)
        {
            foreach (var character in buffer[..length])
            {
                if (character == '<')
                    count = 0;
                else if (character == '=' && ++count > MaxAttributes)
                    throw Refusal.OfContent($"An XML element has more than {MaxAttributes:N0} attributes.");
            }
        }
    }

    private static void CheckNesting(Stream xml)
    {
        try
        {
            using var reader = XmlReader.Create(xml, Settings);
            while (reader.Read())
            {
                if (reader.Depth > DeepestNesting)
                    throw Refusal.OfContent($"The XML is nested more than {DeepestNesting} deep.");
            }
        }
        catch (XmlException)
        {
            // A parser stops at the same place, and a workbook also holds pictures.
        }
    }
}
