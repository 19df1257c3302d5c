using System.Text;
using OpenMcdf;

namespace PricingGrid.Formats;

/// <summary>Reads the sheets of an xls workbook, from Excel 5 to Excel 2003, as text.</summary>
/// <remarks>OpenMcdf opens the container. The records in it are read by hand, for the reason that <see cref="XlsxWorkbook"/> gives.</remarks>
internal sealed class XlsWorkbook
{
    private const int Excel97 = 0x0600;
    private const int Utf16CodePage = 1200;

    private readonly List<(string Name, bool IsHidden, int Start)> sheets = [];
    private readonly bool hasUnicodeText;
    private Encoding codePage = Encoding.Latin1;

    private XlsWorkbook(byte[] records)
    {
        Records = records;
        var record = new BiffRecord(records, 0);
        if (record.MoveNext() != BiffType.BeginOfFile)
            throw new InvalidDataException();
        hasUnicodeText = record.ReadUInt16() == Excel97;
        while (record.MoveNext() != BiffType.EndOfFile)
            ReadSetting(record);
        if (sheets.Count == 0)
            throw Refusal.OfContent("The workbook has no sheets.");
        // Sheets that shared their records could make a small file cost any amount of work.
        if (sheets.DistinctBy(sheet => sheet.Start).Count(sheet => sheet.Start < records.Length) < sheets.Count)
            throw new InvalidDataException();
    }

    public byte[] Records { get; }

    public List<string> SharedTexts { get; } = [];

    public NumberFormats Formats { get; } = new();

    public static IEnumerable<GridSheet> Sheets(Stream content, long maxUnpackedBytes)
    {
        XlsWorkbook workbook = WorkbookDamage.Guard(() => new XlsWorkbook(Unpack(content, maxUnpackedBytes)));
        List<int> starts = [.. workbook.sheets.Select(sheet => sheet.Start).Order(), workbook.Records.Length];
        foreach ((string name, bool isHidden, int start) in workbook.sheets)
        {
            int end = starts[starts.BinarySearch(start) + 1];
            var rows = new XlsRows(workbook, new SheetSize(name, maxUnpackedBytes));
            yield return new GridSheet(name, WorkbookDamage.GuardEach(rows.Read(start, end)), HasDecimalPoints: true)
            {
                IsHidden = isHidden,
                DayZero = workbook.Formats.DayZero,
            };
        }
    }

    public string ReadText(BiffRecord record, int length) =>
        hasUnicodeText ? record.ReadUnicodeText(length) : record.ReadByteText(length, codePage);

    private static byte[] Unpack(Stream content, long maxUnpackedBytes)
    {
        if (content.Length > maxUnpackedBytes)
            throw Refusal.OfContent($"The workbook is larger than the limit of {maxUnpackedBytes:N0} bytes.");
        content.Position = 0;
        using var container = RootStorage.Open(content, StorageModeFlags.LeaveOpen);
        if (container.ContainsEntry("EncryptedPackage"))
            throw HasPassword();
        if (!container.TryOpenStream("Workbook", out CfbStream? stream) && !container.TryOpenStream("Book", out stream))
            throw Refusal.OfContent(
                "The file is an Office document, but not a workbook. Save the table as xlsx or CSV."
            );
        using (stream)
        {
            if (stream.Length > content.Length)
                throw new InvalidDataException();
            byte[] records = new byte[stream.Length];
            stream.ReadExactly(records);
            return records;
        }
    }

    private static BadRequestException HasPassword() =>
        Refusal.OfContent("The workbook has a password, or is protected. Save it as plain xlsx or CSV.");

    private void ReadSetting(BiffRecord record)
    {
        switch (record.Type)
        {
            case BiffType.FilePassword:
                throw HasPassword();
            case BiffType.CodePage when record.ReadUInt16() is not Utf16CodePage and var number:
                codePage = CodePagesEncodingProvider.Instance.GetEncoding(number) ?? codePage;
                break;
            case BiffType.Date1904 when record.ReadUInt16() == 1:
                Formats.DayZero = GridSheet.MacDayZero;
                break;
            case BiffType.Format:
                int id = record.ReadUInt16();
                Formats.AddFormat(id, ReadText(record, hasUnicodeText ? record.ReadUInt16() : record.ReadByte()));
                break;
            case BiffType.Style:
                record.Skip(2); // The font.
                Formats.AddStyle(record.ReadUInt16());
                break;
            case BiffType.BoundSheet:
                ReadSheetEntry(record);
                break;
            case BiffType.SharedTexts:
                record.Skip(4); // How many cells use them.
                int count = record.ReadInt32();
                while (SharedTexts.Count < count && record.HasMore)
                    SharedTexts.Add(record.ReadUnicodeText(record.ReadUInt16()));
                break;
        }
    }

    private void ReadSheetEntry(BiffRecord record)
    {
        int start = record.ReadInt32();
        bool isHidden = (record.ReadByte() & 0x03) != 0;
        bool holdsCells = record.ReadByte() == 0;
        string name = ReadText(record, record.ReadByte());
        if (holdsCells)
            sheets.Add((name, isHidden, start));
    }
}
