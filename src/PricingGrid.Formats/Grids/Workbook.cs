using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace PricingGrid.Formats;

/// <summary>Streams the sheets of an xlsx workbook as text: numbers in full with a decimal point, dates as 2021-07-09.</summary>
internal static partial class Workbook
{
    private const int MostColumns = 16_384;

    // ExcelDataReader's settings ask for Windows-1252 as they are made.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static IEnumerable<GridSheet> Sheets(Stream content, long maxUnpackedBytes)
    {
        var largestPart = Guard(() => CheckParts(content, maxUnpackedBytes));
        content.Position = 0;
        using var reader = Guard(() => ExcelReaderFactory.CreateOpenXmlReader(content, new ExcelReaderConfiguration { LeaveOpen = true }));
        if (reader.ResultsCount == 0)
            throw Refusal.OfContent("The workbook has no sheets.");
        // Any number of sheets can name one part, which is then unpacked for each.
        if (reader.ResultsCount * (double)largestPart > 16.0 * maxUnpackedBytes)
            throw Refusal.OfContent($"The workbook has too many sheets for its size: {reader.ResultsCount:N0}. Save the one that you need by itself.");
        do
        {
            yield return new GridSheet(reader.Name ?? "", Rows(reader, maxUnpackedBytes), HasDecimalPoints: true);
        }
        while (Guard(reader.NextResult));
    }

    // Returns the size of the largest part. The stated sizes can be trusted, because ZipArchive unpacks no part beyond its own.
    private static long CheckParts(Stream content, long maxUnpackedBytes)
    {
        using var archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > maxUnpackedBytes)
            throw Refusal.OfContent($"The workbook unpacks to more than the limit of {maxUnpackedBytes:N0} bytes.");
        if (!archive.Entries.Any(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            throw Refusal.OfContent("The file is a zip archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.");
        foreach (var entry in archive.Entries)
            XmlLimits.Check(entry.Open);
        return archive.Entries.Max(entry => entry.Length);
    }

    private static IEnumerable<GridRow> Rows(IExcelDataReader reader, long maxUnpackedBytes)
    {
        // The reader visits every cell up to the farthest, filled or not, so each counts as a byte.
        var (height, width) = (reader.RowCount, reader.FieldCount);
        if (width > MostColumns || (long)height * width > maxUnpackedBytes)
            throw Refusal.OfContent($"Sheet {Refusal.Quote(reader.Name ?? "")} spans {height:N0} rows and {width:N0} columns, which is too many cells. Delete those beyond the data.");

        var next = () => reader.Read() ? Cells(reader) : null;
        for (var number = 1; number <= height && width > 0 && Guard(next) is { } cells; number++)
        {
            if (GridRow.Of(number, cells) is { } row)
                yield return row;
        }
    }

    private static string[] Cells(IExcelDataReader reader)
    {
        var length = reader.FieldCount;
        while (length > 0 && reader.IsDBNull(length - 1))
            length--;
        var cells = new string[length];
        for (var i = 0; i < length; i++)
            cells[i] = Text(reader, i);
        return cells;
    }

    private static string Text(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        // An escape such as _xD800_ gives half a character, which JSON cannot carry.
        string text when text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)),
        DateTime date => date.ToString("yyyy-MM-dd"),
        double number when IsPercent(reader.GetNumberFormatString(column)) && NumberCell.Read($"{number}", DecimalMark.Point) is { } written =>
            $"{written.Value * 100:0.############################}%",
        // An id such as 00123 is often a number in the format 00000.
        double number when double.IsInteger(number) && reader.GetNumberFormatString(column) is ['0', '0', ..] format && format.All(digit => digit == '0') => number.ToString(format),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static bool IsPercent(string? format) => format is not null && format.Contains('%') && Literal().Replace(format, "").Contains('%');

    // The library has no exception type of its own for a damaged file: it fails wherever the damage leads it.
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadRequestException)
        {
            throw Refusal.OfContent("The workbook is damaged. Open it in a spreadsheet program and save it again as xlsx or CSV.");
        }
    }

    [GeneratedRegex(@"""[^""]*""|\\.")]
    private static partial Regex Literal();
}
