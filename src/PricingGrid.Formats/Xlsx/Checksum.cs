namespace PricingGrid.Formats;

/// <summary>The CRC-32 of a zip archive's parts, which ZipArchive reports but does not check.</summary>
internal static class Checksum
{
    private const uint Polynomial = 0xEDB88320;

    private static readonly uint[] OfByte =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(value =>
                Enumerable.Range(0, 8).Aggregate((uint)value, (sum, _) => (sum >> 1) ^ ((sum & 1) * Polynomial))
            ),
    ];

    public static uint Of(Stream content)
    {
        Span<byte> buffer = stackalloc byte[4096];
        var sum = uint.MaxValue;
        while (content.Read(buffer) is > 0 and var length)
        {
            foreach (var value in buffer[..length])
                sum = OfByte[(byte)(sum ^ value)] ^ (sum >> 8);
        }
        return ~sum;
    }
}
