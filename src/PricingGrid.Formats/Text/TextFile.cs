using System.Text;

namespace PricingGrid.Formats;

/// <summary>Decodes text as editors and spreadsheets save it: UTF-8, UTF-16, UTF-32 or Windows-1252.</summary>
internal static class TextFile
{
    private const int SampleBytes = 512;

    private static readonly Encoding Utf8OrWindows1252 = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new Windows1252Fallback()
    );

    /// <summary>The whole text, without its byte-order mark. Never fails.</summary>
    public static string Decode(ReadOnlySpan<byte> content) =>
        EncodingOf(content).GetString(content).TrimStart('\uFEFF');

    /// <summary>Streams the text from the start of a seekable stream, which it leaves open.</summary>
    public static TextReader Open(Stream content)
    {
        Span<byte> sample = stackalloc byte[SampleBytes];
        content.Position = 0;
        var length = content.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false);
        content.Position = 0;
        var bufferSize = (int)Math.Clamp(content.Length, SampleBytes, 1 << 16);
        return new StreamReader(
            content,
            EncodingOf(sample[..length]),
            detectEncodingFromByteOrderMarks: false,
            bufferSize,
            leaveOpen: true
        );
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> content) =>
        content switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when HasZeroHighBytes(content, offset: 1) => Encoding.Unicode,
            _ when HasZeroHighBytes(content, offset: 0) => Encoding.BigEndianUnicode,
            _ => Utf8OrWindows1252,
        };

    // In UTF-16 every digit and separator has a zero byte, which text in the other encodings never holds.
    private static bool HasZeroHighBytes(ReadOnlySpan<byte> content, int offset)
    {
        var pairs = Math.Min(content.Length, SampleBytes) / 2;
        var count = 0;
        for (var i = 0; i < 2 * pairs; i += 2)
        {
            if (content[i + offset] == 0 && content[i + 1 - offset] != 0)
                count++;
        }
        return count > pairs / 4;
    }
}
