using System.Buffers;
using System.Runtime.CompilerServices;
using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>Cuts a stream of quotes into chunks. Each is a <see cref="Bulk"/> of quotes alone, in binary.</summary>
internal static class BookChunks
{
    private const int FullBytes = 1 << 20;

    /// <summary>The chunks depend only on the quotes, not on how they were grouped.</summary>
    public static async IAsyncEnumerable<(int Rows, byte[] Input)> CutAsync(
        IAsyncEnumerable<IEnumerable<BulkQuote>> parts,
        int rowsPerChunk,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var chunk = new Encoder();
        await foreach (IEnumerable<BulkQuote> part in parts.WithCancellation(cancellation))
        {
            foreach (BulkQuote quote in part)
            {
                chunk.Add(quote);
                if (chunk.Rows >= rowsPerChunk || chunk.Bytes >= FullBytes)
                    yield return chunk.Take();
            }
        }

        if (chunk.Rows > 0)
            yield return chunk.Take();
    }

    /// <summary>The quotes of a chunk, as they were submitted.</summary>
    public static IEnumerable<BulkQuote> Decode(byte[] input) => Bulk.Parser.ParseFrom(input).Quotes;

    /// <summary>
    /// The quotes of a chunk, one at a time, so that each is garbage before the next is made.
    /// Their cells are left out, since no calculation reads them: <see cref="BookTexts"/> takes them straight to the results.
    /// </summary>
    public static IEnumerable<BulkQuote> DecodeWithoutCells(byte[] input)
    {
        for (int position = 0; position < input.Length; )
            yield return DecodeNext(input, ref position);
    }

    private static BulkQuote DecodeNext(byte[] input, ref int position)
    {
        var quotes = new WireFields(input.AsSpan(position));
        quotes.MoveNext();
        if (quotes is not { Number: Bulk.QuotesFieldNumber, HasLength: true })
            throw new InvalidDataException("The book's stored rows are damaged.");
        position += quotes.End;

        // Fields are encoded in the order of their numbers, so the cells stand together.
        ReadOnlySpan<byte> encoded = quotes.Value;
        int cellsStart = 0;
        int cellsEnd = 0;
        var fields = new WireFields(encoded);
        while (fields.MoveNext())
        {
            if (fields is { Number: BulkQuote.CellsFieldNumber, HasLength: true })
                cellsEnd = fields.End;
            else if (cellsEnd == cellsStart)
                cellsStart = cellsEnd = fields.End;
            else
                break;
        }

        var quote = new BulkQuote();
        quote.MergeFrom(encoded[..cellsStart]);
        quote.MergeFrom(encoded[cellsEnd..]);
        return quote;
    }

    /// <summary>Gives the bytes that a <see cref="Bulk"/> would, but does not measure each quote before it writes it.</summary>
    private sealed class Encoder
    {
        private const int LongestPrefix = 6;
        private const int HasMore = 1 << 7;

        private static readonly byte QuoteTag = (byte)
            WireFormat.MakeTag(Bulk.QuotesFieldNumber, WireFormat.WireType.LengthDelimited);

        private readonly ArrayBufferWriter<byte> chunk = new();
        private readonly ArrayBufferWriter<byte> row = new(initialCapacity: 1 << 12);

        public int Rows { get; private set; }

        public int Bytes => chunk.WrittenCount;

        public void Add(BulkQuote quote)
        {
            row.ResetWrittenCount();
            quote.WriteTo(row);

            Span<byte> field = chunk.GetSpan(LongestPrefix + row.WrittenCount);
            int prefix = WritePrefix(row.WrittenCount, field);
            row.WrittenSpan.CopyTo(field[prefix..]);
            chunk.Advance(prefix + row.WrittenCount);
            Rows++;
        }

        public (int Rows, byte[] Input) Take()
        {
            (int, byte[]) taken = (Rows, chunk.WrittenSpan.ToArray());
            chunk.ResetWrittenCount();
            Rows = 0;
            return taken;
        }

        /// <summary>Writes a quote's tag and its length, seven bits to a byte, and tells how many bytes they took.</summary>
        private static int WritePrefix(int length, Span<byte> field)
        {
            int written = 0;
            field[written++] = QuoteTag;
            for (; length >= HasMore; length >>= 7)
                field[written++] = (byte)(length | HasMore);
            field[written++] = (byte)length;
            return written;
        }
    }
}
