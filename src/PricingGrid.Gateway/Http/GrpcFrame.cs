using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;

namespace PricingGrid.Gateway;

/// <summary>The five bytes before each gRPC message: a flag for compression, and the message's length.</summary>
internal readonly record struct GrpcFrame(bool IsCompressed, long Length)
{
    private const int PrefixBytes = 5;

    /// <summary>A compressed message is never known to be small.</summary>
    public bool IsSmall => !IsCompressed && Length <= LargeRequests.SmallBytes;

    /// <summary>The frame at the start of a buffer, or null if its prefix has not yet arrived.</summary>
    public static GrpcFrame? Peek(ReadOnlySequence<byte> buffer)
    {
        Span<byte> prefix = stackalloc byte[PrefixBytes];
        if (!new SequenceReader<byte>(buffer).TryCopyTo(prefix))
            return null;
        return new GrpcFrame(IsCompressed: prefix[0] != 0, BinaryPrimitives.ReadUInt32BigEndian(prefix[1..]));
    }

    public bool IsWholeIn(ReadOnlySequence<byte> buffer) => buffer.Length >= PrefixBytes + Length;

    /// <summary>
    /// The message, unpacked if it is compressed. Unpacking stops soon after <paramref name="maxBytes"/>.
    /// An encoding that the gRPC server does not know gives no bytes, and is left for that to refuse.
    /// </summary>
    public ReadOnlyMemory<byte> ReadMessage(ReadOnlySequence<byte> buffer, string? encoding, int maxBytes)
    {
        byte[] sent = buffer.Slice(PrefixBytes, Length).ToArray();
        if (!IsCompressed)
            return sent;

        using Stream unpacking = encoding switch
        {
            "gzip" => new GZipStream(new MemoryStream(sent), CompressionMode.Decompress),
            "deflate" => new ZLibStream(new MemoryStream(sent), CompressionMode.Decompress),
            _ => Stream.Null,
        };
        var message = new ArrayBufferWriter<byte>();
        int count;
        while (message.WrittenCount <= maxBytes && (count = unpacking.Read(message.GetSpan(sizeHint: 4096))) > 0)
            message.Advance(count);
        return message.WrittenMemory;
    }
}
