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
        // Messages written end to end read as one, with their lists joined.
        var input = new ArrayBufferWriter<byte>();
        var one = new Bulk { Quotes = { new BulkQuote() } };
        int rows = 0;
        await foreach (IEnumerable<BulkQuote> part in parts.WithCancellation(cancellation))
        {
            foreach (BulkQuote quote in part)
            {
                one.Quotes[0] = quote;
                one.WriteTo(input);
                if (++rows < rowsPerChunk && input.WrittenCount < FullBytes)
                    continue;
                yield return (rows, input.WrittenSpan.ToArray());
                input.ResetWrittenCount();
                rows = 0;
            }
        }

        if (rows > 0)
            yield return (rows, input.WrittenSpan.ToArray());
    }

    /// <summary>The quotes of a chunk, one at a time, so that each is garbage before the next is made.</summary>
    public static IEnumerable<BulkQuote> Decode(byte[] input)
    {
        using var stream = new CodedInputStream(input);
        while (stream.ReadTag() != 0)
        {
            var quote = new BulkQuote();
            stream.ReadMessage(quote);
            yield return quote;
        }
    }
}
