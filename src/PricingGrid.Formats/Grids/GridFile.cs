namespace PricingGrid.Formats;

/// <summary>A workbook's sheet, or the whole of a text file, which has no name.</summary>
/// <param name="Name">Null for text.</param>
/// <param name="Rows">Those that are not blank. They stream: read them once, before moving to the next sheet.</param>
/// <param name="HasDecimalPoints">Whether the format itself makes 1.234 a fraction, where no other number shows the mark.</param>
/// <param name="IsSpaced">Whether spaces part the cells, so that an empty one leaves no trace.</param>
internal sealed record GridSheet(string? Name, IEnumerable<GridRow> Rows, bool HasDecimalPoints, bool IsSpaced = false);

/// <summary>Streams the rows of delimited text or of an xlsx workbook. The bytes tell which it is, not the file's name.</summary>
internal static class GridFile
{
    /// <summary>Reads a seekable stream from its start and leaves it open. Headings that the caller knows help to tell what parts the cells of text.</summary>
    public static IEnumerable<GridSheet> Sheets(
        Stream content,
        long maxUnpackedBytes,
        Func<string, bool>? isHeading = null
    )
    {
        Span<byte> start = stackalloc byte[4];
        content.Position = 0;
        return start[..content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)] switch
        {
            [] => throw Refusal.OfContent("The file is empty."),
            [(byte)'P', (byte)'K', < 8, < 9] => Workbook.Sheets(content, maxUnpackedBytes),
            [0xD0, 0xCF, 0x11, 0xE0] => throw Refusal.OfContent(
                "The file is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
            ),
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F'] => throw Refusal.OfContent(
                "The file is a PDF. Use the publisher's CSV or xlsx file."
            ),
            [0x1F, 0x8B, ..] or [0xFD, (byte)'7', (byte)'z', (byte)'X'] => throw Refusal.OfContent(
                "The file is compressed. Unpack it first."
            ),
            _ => [DelimitedText.Sheet(content, isHeading)],
        };
    }
}
