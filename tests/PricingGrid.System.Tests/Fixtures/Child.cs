using System.Collections.Concurrent;
using System.Diagnostics;

namespace PricingGrid.SystemTests;

/// <summary>A process that a test starts, and that ends with it.</summary>
internal sealed class Child : IAsyncDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [], errors = [];

    public Child(string program, IEnumerable<string> arguments, Dictionary<string, string>? environment = null, string? folder = null, string input = "")
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = folder };
        foreach (string inherited in start.Environment.Keys.Where(name => name.StartsWith("PRICINGGRID_", StringComparison.Ordinal)).ToArray())
            start.Environment.Remove(inherited);
        foreach ((string name, string value) in environment ?? [])
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Keep(output, line.Data);
        process.ErrorDataReceived += (_, line) => Keep(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
    }

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    /// <summary>Starts the product's program, as built beside the tests.</summary>
    public static Child PricingGrid(IEnumerable<string> arguments, Dictionary<string, string>? environment = null, string input = "") => new(
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "pricinggrid.dll"), .. arguments], environment, input: input);

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return process.ExitCode;
    }

    /// <summary>Waits until the process is ready, and fails with what it printed if it ends first.</summary>
    public Task UntilAsync(Func<Task<bool>> isReady) => Given.UntilAsync(async () =>
        await isReady() || (process.HasExited && !await isReady() ? throw new InvalidOperationException($"{process.StartInfo.FileName} ended.\n{Output}\n{Errors}") : false));

    public Task UntilItPrintsAsync(string text) => UntilAsync(() => Task.FromResult(Output.Contains(text) || Errors.Contains(text)));

    /// <summary>Sends a signal, such as TERM, and waits for the end.</summary>
    public async Task<int> StopAsync(string signal)
    {
        if (!process.HasExited)
        {
            await using var kill = new Child("sh", ["-c", $"kill -{signal} {process.Id}"]);
            await kill.ExitCodeAsync();
        }

        return await ExitCodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
            lines.Enqueue(line);
    }
}
