using System.Text;
using OpenMcdf;

namespace PricingGrid.Formats.Tests;

/// <summary>Writes the least that is an Excel 97 workbook, so that a test controls every record. Style 1 is a percentage and 2 a date.</summary>
internal static class Xls
{
    /// <summary>A record of 16-bit fields, bytes, doubles, 32-bit fields (as uint) and text.</summary>
    public static byte[] Record(int type, params object[] fields)
    {
        byte[] body =
        [
            .. fields.SelectMany(field =>
                field switch
                {
                    int number => BitConverter.GetBytes((ushort)number),
                    uint number => BitConverter.GetBytes(number),
                    double number => BitConverter.GetBytes(number),
                    byte one => [one],
                    string text => [1, .. Encoding.Unicode.GetBytes(text)],
                    _ => (byte[])field,
                }
            ),
        ];
        return [.. BitConverter.GetBytes((ushort)type), .. BitConverter.GetBytes((ushort)body.Length), .. body];
    }

    public static byte[] Begin(int kind = 0x10) => Record(0x0809, 0x0600, kind, 0, 0, 0u, 0u);

    public static byte[] End => Record(0x000A);

    /// <summary>The records of some rows. A number that ends in "%" or "d" gets a percent or a date format, if they are wanted.</summary>
    public static byte[] Cells(IEnumerable<IEnumerable<string>> rows, bool hasFormats = true) =>
        [.. rows.SelectMany((cells, row) => cells.SelectMany((cell, column) => Cell(row, column, cell, hasFormats)))];

    public static byte[] Cells(string lines) => Cells(lines.Split('\n').Select(line => line.Split('|')));

    public static byte[] Of(byte[] cells) => Container(Records([], ("Sheet", false, cells)));

    /// <summary>The workbook's stream: its settings, its list of sheets, and then each sheet.</summary>
    public static byte[] Records(byte[] settings, params (string Name, bool IsHidden, byte[] Cells)[] sheets)
    {
        byte[] head =
        [
            .. Begin(0x05),
            .. Record(0xE0, 0, 0),
            .. Record(0xE0, 0, 10),
            .. Record(0xE0, 0, 14),
            .. settings,
        ];
        byte[] Entry(int i, int start) =>
            Record(0x85, (uint)start, sheets[i].IsHidden ? 1 : 0, (byte)sheets[i].Name.Length, sheets[i].Name);
        int start = head.Length + sheets.Select((_, i) => Entry(i, 0).Length).Sum() + End.Length;
        List<byte> list = [];
        List<byte> bodies = [];
        for (int i = 0; i < sheets.Length; i++)
        {
            list.AddRange(Entry(i, start + bodies.Count));
            bodies.AddRange([.. Begin(), .. sheets[i].Cells, .. End]);
        }
        return [.. head, .. list, .. End, .. bodies];
    }

    public static byte[] Container(byte[] records, string streamName = "Workbook")
    {
        using var bytes = new MemoryStream();
        using (var root = RootStorage.Create(bytes, OpenMcdf.Version.V3, StorageModeFlags.LeaveOpen))
        {
            using CfbStream stream = root.CreateStream(streamName);
            stream.Write(records);
        }
        return bytes.ToArray();
    }

    private static byte[] Cell(int row, int column, string text, bool hasFormats) =>
        text switch
        {
            "" => [],
            "#REF!" => Record(0x0205, row, column, 0, (byte)0x17, (byte)1),
            [.. var digits, '%' or 'd'] when hasFormats && double.TryParse(digits, out double number) => Record(
                0x0203,
                row,
                column,
                text[^1] == '%' ? 1 : 2,
                number
            ),
            _ when double.TryParse(text, System.Globalization.NumberStyles.Float, null, out double number) => Record(
                0x0203,
                row,
                column,
                0,
                number
            ),
            _ => Record(0x0204, row, column, 0, text.Length, text),
        };
}
