namespace PricingGrid.Formats;

/// <summary>A workbook's sheet, or the whole of a text file, which has no name.</summary>
/// <param name="Name">Null for text.</param>
/// <param name="Rows">Those that are not blank. They stream: read them once, before moving to the next sheet.</param>
/// <param name="HasDecimalPoints">Whether the format itself makes 1.234 a fraction, where no other number shows the mark.</param>
/// <param name="IsSpaced">Whether spaces part the cells, so that an empty one leaves no trace.</param>
internal sealed record GridSheet(string? Name, IEnumerable<GridRow> Rows, bool HasDecimalPoints, bool IsSpaced = false)
{
    public static readonly DateOnly UsualDayZero = new(1899, 12, 30);

    public static readonly DateOnly MacDayZero = new(1904, 1, 1);

    /// <summary>Whether the workbook hides the sheet. Such a sheet is to be read only when it is named.</summary>
    public bool IsHidden { get; init; }

    /// <summary>The day from which the workbook counts. A date that has lost its format is a count of days from it.</summary>
    public DateOnly DayZero { get; init; } = UsualDayZero;
}

/// <summary>Streams the rows of delimited text or of an xlsx, xls or ods workbook. The bytes tell which it is, not the file's name.</summary>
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
            [(byte)'P', (byte)'K', < 8, < 9] => ZippedSheets(content, maxUnpackedBytes),
            [0xD0, 0xCF, 0x11, 0xE0] => XlsWorkbook.Sheets(content, maxUnpackedBytes),
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F'] => throw Refusal.OfContent(
                "The file is a PDF. Use the publisher's CSV or xlsx file."
            ),
            [0x1F, 0x8B, ..] or [0xFD, (byte)'7', (byte)'z', (byte)'X'] => throw Refusal.OfContent(
                "The file is compressed. Unpack it first."
            ),
            _ => [DelimitedText.Sheet(content, isHeading)],
        };
    }

    private static IEnumerable<GridSheet> ZippedSheets(Stream content, long maxUnpackedBytes)
    {
        using ZipPackage package = WorkbookDamage.Guard(() => new ZipPackage(content, maxUnpackedBytes));
        IEnumerable<GridSheet> sheets = OdsWorkbook.IsIn(package)
            ? OdsWorkbook.Sheets(package, maxUnpackedBytes)
            : XlsxWorkbook.Sheets(package, maxUnpackedBytes);
        foreach (GridSheet sheet in sheets)
            yield return sheet;
    }
}
