using System.Text;
using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Copies a book's own text from a chunk's stored rows into the columns of its results.</summary>
internal static class BookTexts
{
    /// <summary>Fills each column of the block that has no values.</summary>
    /// <param name="block">The results of the whole chunk.</param>
    /// <param name="input">Its rows, from <see cref="BookChunks"/>.</param>
    /// <param name="hasCells">Whether the book has columns. If not, a row's only text is its id.</param>
    public static void Fill(ResultBlock block, byte[] input, bool hasCells)
    {
        Column?[] columns =
        [
            .. block.Columns.Select(column =>
                column is { Texts.Count: 0, Numbers.Count: 0 } ? new Column(column.Texts, block.RowCount) : null
            ),
        ];
        int textField = hasCells ? BulkQuote.CellsFieldNumber : BulkQuote.IdFieldNumber;
        var quotes = new WireFields(input);
        while (quotes.MoveNext())
            AddRow(quotes.Value, textField, columns);
    }

    private static void AddRow(ReadOnlySpan<byte> quote, int textField, Column?[] columns)
    {
        int place = 0;
        var fields = new WireFields(quote);
        while (place < columns.Length && fields.MoveNext() && fields.Number <= textField)
        {
            if (fields.Number == textField)
                columns[place++]?.Add(fields.Value);
        }

        while (place < columns.Length)
            columns[place++]?.Add([]);
    }

    /// <summary>Many columns repeat a few words, such as M and F. Their rows share one string for each.</summary>
    private sealed class Column
    {
        private const int Remembered = 16;

        private readonly RepeatedField<string> texts;
        private readonly string?[] recent = new string?[Remembered];

        public Column(RepeatedField<string> texts, int rowCount)
        {
            this.texts = texts;
            texts.Capacity = rowCount;
        }

        public void Add(ReadOnlySpan<byte> utf8) => texts.Add(utf8.IsEmpty ? "" : Decode(utf8));

        private string Decode(ReadOnlySpan<byte> utf8)
        {
            ref string? known = ref recent[(utf8.Length + utf8[^1]) % Remembered];
            if (known is null || !Ascii.Equals(utf8, known))
                known = Encoding.UTF8.GetString(utf8);
            return known;
        }
    }
}
