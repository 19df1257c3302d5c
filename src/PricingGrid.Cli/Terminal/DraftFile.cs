using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PricingGrid.Cli;

/// <summary>
/// The file <c>NAME.PID.part</c>, which takes the name of its target when it is whole. It is removed however the command ends,
/// or, if the command is killed outright, by the next one that writes the same target.
/// </summary>
internal sealed class DraftFile : IDisposable
{
    private const string Extension = ".part";

    private static readonly PosixSignal[] EndingSignals =
    [
        PosixSignal.SIGINT,
        PosixSignal.SIGTERM,
        PosixSignal.SIGHUP,
        PosixSignal.SIGQUIT,
    ];

    private readonly string target;
    private readonly string path;
    private readonly PosixSignalRegistration[] signalHandlers;
    private volatile bool isInterrupted;

    public DraftFile(string target)
    {
        this.target = Path.GetFullPath(target);
        path = $"{this.target}.{Environment.ProcessId}{Extension}";

        // A signal may end the process without unwinding its stack: early in a command, or when the terminal closes.
        signalHandlers = Array.ConvertAll(EndingSignals, signal => PosixSignalRegistration.Create(signal, OnSignal));
        try
        {
            Stream = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            if (File.Exists(target) && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(path, File.GetUnixFileMode(target));
        }
        catch
        {
            Dispose();
            throw;
        }

        RemoveAbandonedDrafts();
    }

    public FileStream Stream { get; }

    /// <summary>Puts the draft on the disk, and gives it the target's name.</summary>
    public async Task CommitAsync()
    {
        Stream.Flush(flushToDisk: true);
        await Stream.DisposeAsync();
        try
        {
            File.Move(path, target, overwrite: true);
        }
        catch (FileNotFoundException) when (isInterrupted)
        {
            throw new OperationCanceledException();
        }
    }

    public void Dispose()
    {
        TryDelete(path);
        foreach (PosixSignalRegistration handler in signalHandlers)
            handler.Dispose();
    }

    private static void TryDelete(string file)
    {
        try
        {
            File.Delete(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The command's own outcome matters more than a stray file.
        }
    }

    private static bool IsRunning(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private void OnSignal(PosixSignalContext signal)
    {
        isInterrupted = true;
        TryDelete(path);
    }

    private void RemoveAbandonedDrafts()
    {
        string prefix = $"{Path.GetFileName(target)}.";
        try
        {
            foreach (string file in Directory.GetFiles(Path.GetDirectoryName(target)!, $"*{Extension}"))
            {
                string name = Path.GetFileNameWithoutExtension(file);
                if (!name.StartsWith(prefix, StringComparison.Ordinal))
                    continue;

                string digits = name[prefix.Length..];
                if (!digits.All(char.IsAsciiDigit) || !int.TryParse(digits, out int writer) || IsRunning(writer))
                    continue;

                // A writer in another container has an id that means nothing here, but its lock on the file shows.
                File.Open(file, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
                File.Delete(file);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The draft is still being written, or is not this user's to remove.
        }
    }
}
