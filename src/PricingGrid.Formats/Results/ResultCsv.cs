using System.Buffers;
using System.Text;

namespace PricingGrid.Formats;

/// <summary>A job's results as UTF-8 CSV, with digits that round-trip and an empty cell for a figure that does not exist.</summary>
internal static class ResultCsv
{
    // A spreadsheet set to another language parts cells at semicolons or tabs.
    private const string NeedQuotes = ",\"\r\n;\t";

    private static readonly SearchValues<char> QuotedLetters = SearchValues.Create(NeedQuotes);

    // By character code, whether it is ASCII that needs no quotes.
    private static readonly bool[] IsPlain =
    [
        .. Enumerable.Range(0, 128).Select(code => !NeedQuotes.Contains((char)code)),
    ];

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
            {
                string header = string.Join(',', block.Columns.Select(column => Escaped(column.Name)));
                Encoding.UTF8.GetBytes($"{header}\n", text);
            }

            WriteRows(block, text);
            await output.WriteAsync(text.WrittenMemory, cancellation);
        }
    }

    private static void WriteRows(ResultBlock block, ArrayBufferWriter<byte> text)
    {
        ResultColumn[] columns = [.. block.Columns];
        ResultColumn[] textColumns = [.. columns.Where(column => column.Texts.Count > 0)];
        for (int row = 0; row < block.RowCount; row++)
        {
            // A character takes at most three bytes, and a quotation mark that is doubled takes two.
            int maxLength = columns.Length * (RoundTripDigits.MaxLength + 1);
            foreach (ResultColumn column in textColumns)
                maxLength += 3 * column.Texts[row].Length;

            Span<byte> line = text.GetSpan(maxLength);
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
        if (column.Texts.Count > 0)
            return WriteText(column.Texts[row], cell);
        if (column.Flags.Count == 0)
            return column.NumberAt(row) is { } number ? RoundTripDigits.Write(number, cell) : 0;

        ReadOnlySpan<byte> flag = column.Flags[row] ? "true"u8 : "false"u8;
        flag.CopyTo(cell);
        return flag.Length;
    }

    /// <summary>Most cells are a few plain letters or digits, which are quicker to copy than to search and encode.</summary>
    private static int WriteText(string text, Span<byte> cell)
    {
        bool[] isPlain = IsPlain;
        int copied = 0;
        foreach (char letter in text)
        {
            if (letter >= isPlain.Length || !isPlain[letter])
                break;
            cell[copied++] = (byte)letter;
        }

        bool isDone = copied == text.Length && (copied == 0 || char.IsAsciiLetterOrDigit(text[0]));
        return isDone ? copied : Encoding.UTF8.GetBytes(Escaped(text), cell);
    }

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula. A signed number is no formula, nor is a lone dash.</summary>
    private static string Escaped(string text)
    {
        if (
            text is ['\t' or '\r', ..]
            || (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', _, ..] && !NumberCell.IsNumber(text))
        )
            text = $"'{text}";
        return text.AsSpan().ContainsAny(QuotedLetters) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
