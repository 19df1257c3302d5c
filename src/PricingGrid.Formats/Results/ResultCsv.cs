using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace PricingGrid.Formats;

/// <summary>A job's results as UTF-8 CSV, with digits that round-trip and an empty cell for a figure that does not exist.</summary>
internal static class ResultCsv
{
    private const int LongestNumber = 32;

    // A spreadsheet set to another language parts cells at semicolons or tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    public static async Task WriteAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        Stream output,
        CancellationToken cancellation
    )
    {
        var text = new ArrayBufferWriter<byte>();
        await foreach (ResultBlock block in blocks.WithCancellation(cancellation))
        {
            text.ResetWrittenCount();
            if (block.Offset == 0)
                Encoding.UTF8.GetBytes(
                    $"{string.Join(',', block.Columns.Select(column => Escaped(column.Name)))}\n",
                    text
                );
            WriteRows(block, text);
            await output.WriteAsync(text.WrittenMemory, cancellation);
        }
    }

    private static void WriteRows(ResultBlock block, ArrayBufferWriter<byte> text)
    {
        ResultColumn[] columns = [.. block.Columns];
        for (int row = 0; row < block.RowCount; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                string? words = columns[i].Texts.Count > 0 ? Escaped(columns[i].Texts[row]) : null;
                Span<byte> cell = text.GetSpan(LongestNumber + 3 * (words?.Length ?? 0));
                int length = words is null ? WriteFigure(columns[i], row, cell) : Encoding.UTF8.GetBytes(words, cell);
                cell[length] = (byte)(i < columns.Length - 1 ? ',' : '\n');
                text.Advance(length + 1);
            }
        }
    }

    private static int WriteFigure(ResultColumn column, int row, Span<byte> cell)
    {
        int length = 0;
        if (column.Flags.Count > 0)
            Utf8Formatter.TryFormat(column.Flags[row], cell, out length, new StandardFormat('l'));
        else if (column.NumberAt(row) is { } number)
            Utf8Formatter.TryFormat(number, cell, out length);
        return length;
    }

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula. A signed number is no formula, nor is a lone dash.</summary>
    private static string Escaped(string text)
    {
        if (
            text is ['\t' or '\r', ..]
            || (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', _, ..] && !NumberCell.IsNumber(text))
        )
            text = $"'{text}";
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
