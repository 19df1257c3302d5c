using System.Buffers.Binary;
using System.Text;

namespace PricingGrid.Formats;

/// <summary>The records of an xls workbook that bear on its cells, numbered as in Microsoft's specification [MS-XLS].</summary>
internal enum BiffType
{
    Formula = 0x0006,
    EndOfFile = 0x000A,
    Date1904 = 0x0022,
    FilePassword = 0x002F,
    Continue = 0x003C,
    CodePage = 0x0042,
    Uncalculated = 0x005E,
    BoundSheet = 0x0085,
    MultipleRk = 0x00BD,
    RichLabel = 0x00D6,
    Style = 0x00E0,
    MergedCells = 0x00E5,
    SharedTexts = 0x00FC,
    SharedLabel = 0x00FD,
    Number = 0x0203,
    Label = 0x0204,
    BooleanOrError = 0x0205,
    FormulaText = 0x0207,
    Row = 0x0208,
    Rk = 0x027E,
    Format = 0x041E,
    BeginOfFile = 0x0809,
}

/// <summary>A cursor over the records of an xls workbook. Reading past the end of one goes on into the Continue records after it.</summary>
internal sealed class BiffRecord(byte[] stream, int start)
{
    private const int HeaderLength = 4;

    private int position = start;
    private int end = start;

    public BiffType Type { get; private set; }

    /// <summary>Where the next record starts.</summary>
    public int End => end;

    /// <summary>The bytes of this record that are not yet read.</summary>
    public ReadOnlySpan<byte> Rest => stream.AsSpan(position..end);

    /// <summary>Whether anything is left of this record or of a continuation of it.</summary>
    public bool HasMore => position < end || (BiffType)UInt16At(end) == BiffType.Continue;

    public BiffType MoveNext()
    {
        Type = (BiffType)UInt16At(end);
        position = end + HeaderLength;
        end = position + UInt16At(end + 2);
        return end <= stream.Length ? Type : throw new InvalidDataException();
    }

    public byte ReadByte()
    {
        ContinueIfAtEnd();
        return stream[position++];
    }

    public int ReadUInt16() => ReadByte() | (ReadByte() << 8);

    public int ReadInt32() => ReadUInt16() | (ReadUInt16() << 16);

    public long ReadInt64() => (uint)ReadInt32() | ((long)ReadInt32() << 32);

    public void Skip(long count)
    {
        for (long i = 0; i < count; i++)
            ReadByte();
    }

    /// <summary>Text of Excel 5 and 95, in the workbook's code page.</summary>
    public string ReadByteText(int length, Encoding encoding)
    {
        byte[] bytes = [.. Enumerable.Range(0, length).Select(_ => ReadByte())];
        return encoding.GetString(bytes);
    }

    /// <summary>Text of Excel 97 and later: flags, then characters of one or two bytes, then any fonts and guide to pronunciation.</summary>
    public string ReadUnicodeText(int length)
    {
        if (length == 0 && !HasMore)
            return "";
        int flags = ReadByte();
        bool isWide = (flags & 0x01) != 0;
        int fontRuns = (flags & 0x08) != 0 ? ReadUInt16() : 0;
        int phoneticBytes = (flags & 0x04) != 0 ? ReadInt32() : 0;
        var text = new StringBuilder();
        while (text.Length < length)
        {
            // Each continuation says anew how wide its characters are.
            if (position == end)
                isWide = (ReadByte() & 0x01) != 0;
            else
                text.Append((char)(isWide ? ReadUInt16() : ReadByte()));
        }
        Skip((4L * fontRuns) + phoneticBytes);
        // Half a character cannot be carried by JSON, and the round trip replaces it.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private void ContinueIfAtEnd()
    {
        while (position == end)
        {
            if (MoveNext() != BiffType.Continue)
                throw new InvalidDataException();
        }
    }

    private int UInt16At(int offset) => BinaryPrimitives.ReadUInt16LittleEndian(stream.AsSpan(offset));
}
