namespace PricingGrid.Cli;

/// <summary>
/// A file that is opened before the work, so that a bad name costs nothing, and takes its name only when it is whole,
/// so that a failure leaves neither half a file nor a damaged older one.
/// </summary>
internal sealed class OutputFile : IAsyncDisposable
{
    private readonly string path;
    private readonly string? draft;

    public OutputFile(string path)
    {
        this.path = path;
        try
        {
            // Devices and pipes, which have no length, and links must stay what they are.
            bool isDirect = path == Files.Standard || Directory.Exists(path) || new FileInfo(path) is { LinkTarget: not null } or { Exists: true, Length: 0 };
            draft = isDirect ? null : $"{path}.{Environment.ProcessId}.part";
            Stream = path == Files.Standard ? Console.OpenStandardOutput() : new FileStream(draft ?? path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        }
        catch (Exception fault) when (Files.IsBadPath(fault))
        {
            throw Files.Refusal(path, fault, "written");
        }
    }

    public Stream Stream { get; }

    public async Task CommitAsync()
    {
        await Stream.DisposeAsync();
        if (draft is not null)
            File.Move(draft, path, overwrite: true);
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await Stream.DisposeAsync();
        }
        finally
        {
            if (draft is not null)
                File.Delete(draft);
        }
    }
}
