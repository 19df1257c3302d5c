using System.IO.Compression;
using System.IO.Hashing;

namespace PricingGrid.Formats;

/// <summary>The zip archive of an xlsx or ods workbook.</summary>
internal sealed class ZipPackage : IDisposable
{
    private readonly ZipArchive archive;
    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);

    public ZipPackage(Stream content, long maxUnpackedBytes)
    {
        archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true);
        // The stated sizes can be trusted, because ZipArchive unpacks no part beyond its own.
        if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > maxUnpackedBytes)
            throw Refusal.OfContent($"The workbook unpacks to more than the limit of {maxUnpackedBytes:N0} bytes.");
        foreach (ZipArchiveEntry entry in archive.Entries)
            parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
    }

    /// <summary>By path, in any case.</summary>
    public IReadOnlyDictionary<string, ZipArchiveEntry> Parts => parts;

    /// <summary>Checks each part against its checksum, which ZipArchive reports but does not check, and against <see cref="XmlLimits"/>.</summary>
    public void CheckParts()
    {
        foreach (ZipArchiveEntry part in archive.Entries)
        {
            var checksum = new Crc32();
            using (Stream bytes = part.Open())
                checksum.Append(bytes);
            if (checksum.GetCurrentHashAsUInt32() != part.Crc32)
                throw new InvalidDataException();
            XmlLimits.Check(part.Open);
        }
    }

    public void Dispose() => archive.Dispose();
}
