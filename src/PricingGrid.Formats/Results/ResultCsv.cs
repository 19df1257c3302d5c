using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace PricingGrid.Formats;

/// <summary>A job's results as UTF-8 CSV, with digits that round-trip and an empty cell for a figure that does not exist.</summary>
internal static class ResultCsv
{
    private const int LongestCell = 32;

    public static async Task WriteAsync(IAsyncEnumerable<ResultBlock> blocks, Stream output, CancellationToken cancellation)
    {
        var text = new ArrayBufferWriter<byte>();
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            text.ResetWrittenCount();
            if (block.Offset == 0)
                Encoding.UTF8.GetBytes($"{string.Join(',', block.Columns.Select(column => column.Name))}\n", text);
            WriteRows(block, text);
            await output.WriteAsync(text.WrittenMemory, cancellation);
        }
    }

    private static void WriteRows(ResultBlock block, ArrayBufferWriter<byte> text)
    {
        ResultColumn[] columns = [.. block.Columns];
        for (int row = 0; row < block.RowCount; row++)
        {
            Span<byte> line = text.GetSpan(columns.Length * LongestCell);
            int length = 0;
            foreach (ResultColumn column in columns)
            {
                length += WriteCell(column, row, line[length..]);
                line[length++] = (byte)',';
            }

            line[length - 1] = (byte)'\n';
            text.Advance(length);
        }
    }

    private static int WriteCell(ResultColumn column, int row, Span<byte> cell)
    {
        int length = 0;
        if (column.Flags.Count > 0)
            Utf8Formatter.TryFormat(column.Flags[row], cell, out length, new StandardFormat('l'));
        else if (column.Absent.Count == 0 || !column.Absent[row])
            Utf8Formatter.TryFormat(column.Numbers[row], cell, out length);
        return length;
    }
}
