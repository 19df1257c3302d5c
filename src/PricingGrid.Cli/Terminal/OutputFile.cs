namespace PricingGrid.Cli;

/// <summary>
/// A file that is opened before the work, so that a bad name costs nothing, and takes its name only when it is whole,
/// so that a failure leaves neither half a file nor a damaged older one.
/// </summary>
internal sealed class OutputFile : IAsyncDisposable
{
    private readonly DraftFile? draft;

    public OutputFile(string path)
    {
        try
        {
            if (OpenIfNotPlain(path) is { } direct)
            {
                Stream = direct;
                return;
            }

            // A link stays a link: it is the file behind it that is replaced.
            string target = new FileInfo(path) is { LinkTarget: not null } link
                ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
                : path;
            draft = new DraftFile(target);
            Stream = draft.Stream;
        }
        catch (Exception fault) when (Files.IsBadPath(fault))
        {
            throw Files.Refusal(path, fault, "written");
        }
    }

    public Stream Stream { get; }

    /// <summary>Whether nobody sees what is written until it is committed.</summary>
    public bool IsDraft => draft is not null;

    public Task CommitAsync() => draft is null ? Stream.DisposeAsync().AsTask() : draft.CommitAsync();

    public async ValueTask DisposeAsync()
    {
        try
        {
            await Stream.DisposeAsync();
        }
        finally
        {
            draft?.Dispose();
        }
    }

    /// <summary>Standard output, a pipe or a device, which cannot be replaced; null for a plain file, which is left as it is, or none.</summary>
    private static Stream? OpenIfNotPlain(string path)
    {
        if (path is Files.Standard or "/dev/stdout")
            return Console.OpenStandardOutput();

        FileStream? existing = null;
        try
        {
            existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

            // .NET does not tell a file's type, but only a plain file can be given a length.
            if (existing.Length == 0)
                existing.SetLength(0);
            existing.Dispose();
            return null;
        }
        catch (Exception fault)
            when (fault is FileNotFoundException
                || (existing is not null && fault is IOException or NotSupportedException)
            )
        {
            return existing;
        }
    }
}
