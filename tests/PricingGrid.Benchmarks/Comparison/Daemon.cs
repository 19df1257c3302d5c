using System.Diagnostics;

namespace PricingGrid.Benchmarks;

/// <summary>A command of the installed tool that runs until it is disposed of.</summary>
internal sealed class Daemon(Process process, string announcement) : IDisposable
{
    /// <summary>The line that it prints when it is ready.</summary>
    public string Announcement => announcement;

    public static async Task<Daemon> StartAsync(string[] arguments)
    {
        string[] store = arguments.Contains("--database") ? [] : ["--data", Shell.Folder($"store-{Guid.NewGuid()}")];
        Process process = Shell.Start(await InstalledTool.PathAsync(), [.. arguments, .. store]);
        Task<string> log = process.StandardError.ReadToEndAsync();
        return new Daemon(
            process,
            await process.StandardOutput.ReadLineAsync()
                ?? throw new InvalidOperationException($"{arguments[0]} did not start.\n{await log}")
        );
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
