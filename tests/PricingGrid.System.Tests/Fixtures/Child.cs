using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace PricingGrid.SystemTests;

/// <summary>A process that a test starts, and that ends with it.</summary>
internal sealed class Child : IAsyncDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [];
    private readonly ConcurrentQueue<string> errors = [];

    // Process marks its end before it stores the exit code, so a second thread that asks at that moment could read 0.
    private readonly Lock exit = new();

    public Child(
        string program,
        IEnumerable<string> arguments,
        Dictionary<string, string>? environment = null,
        string? folder = null,
        string input = ""
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };

        // The developer's own settings must not reach the program, nor send its traces anywhere.
        foreach (string inherited in start.Environment.Keys.Where(IsSetting).ToArray())
            start.Environment.Remove(inherited);

        // These are no addresses, so a test that gives no mirror of its own cannot reach a publisher's site.
        start.Environment["PRICINGGRID_SOA_URL"] = "none";
        start.Environment["PRICINGGRID_TREASURY_URL"] = "none";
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

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The program that was built beside the tests; or a published one, which is precompiled and starts sooner.</summary>
    public static string Program =>
        Environment.GetEnvironmentVariable("PUBLISHED_PROGRAM")
        ?? Path.Combine(AppContext.BaseDirectory, "pricinggrid.dll");

    private bool HasExited
    {
        get
        {
            lock (exit)
                return process.HasExited;
        }
    }

    public static Child PricingGrid(
        IEnumerable<string> arguments,
        Dictionary<string, string>? environment = null,
        string input = ""
    ) => new(Dotnet, [Program, .. arguments], environment, input: input);

    /// <summary>Starts the program as on a disk that is full once any file has this size: a write beyond it fails.</summary>
    public static Child PricingGridOnSmallDisk(int mebibytes, IEnumerable<string> arguments) =>
        new(
            "sh",
            ["-c", $"trap '' XFSZ; ulimit -f {mebibytes * 2048}; exec \"$@\"", "sh", Dotnet, Program, .. arguments],
            new() { ["DOTNET_EnableWriteXorExecute"] = "0" }
        ); // The runtime would otherwise keep its code in one large file.

    /// <summary>Waits for a process to end, and disposes of it.</summary>
    public static async Task<bool> SucceedsAsync(Child process)
    {
        await using (process)
            return await process.ExitCodeAsync() == 0;
    }

    /// <summary>A client for the health checks and metrics of a <c>worker --port 0</c>.</summary>
    public async Task<HttpClient> MonitoringClientAsync()
    {
        await UntilItPrintsAsync("Waiting");
        string address = Regex.Match(Output, @"http://\S+").Value;
        return new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(address) };
    }

    public async Task<int> ExitCodeAsync()
    {
        Task ended;
        lock (exit)
            ended = process.WaitForExitAsync();
        await ended.WaitAsync(Patience);
        lock (exit)
            return process.ExitCode;
    }

    /// <summary>Waits until the process is ready, and fails with what it printed if it ends first.</summary>
    public Task UntilAsync(Func<Task<bool>> isReady) =>
        Given.UntilAsync(async () =>
            await isReady()
            || (
                HasExited && !await isReady()
                    ? throw new InvalidOperationException($"{process.StartInfo.FileName} ended.\n{Output}\n{Errors}")
                    : false
            )
        );

    public Task UntilItPrintsAsync(string text) =>
        UntilAsync(() => Task.FromResult(Output.Contains(text) || Errors.Contains(text)));

    /// <summary>Sends a signal, such as TERM, and waits for the end.</summary>
    public async Task<int> StopAsync(string signal)
    {
        await SignalAsync(signal);
        return await ExitCodeAsync();
    }

    public async Task SignalAsync(string signal)
    {
        if (HasExited)
            return;
        await using var kill = new Child("sh", ["-c", $"kill -{signal} {process.Id}"]);
        await kill.ExitCodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
    }

    private static bool IsSetting(string variable) =>
        variable.StartsWith("PRICINGGRID_", StringComparison.Ordinal)
        || variable.StartsWith("OTEL_", StringComparison.Ordinal);

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
            lines.Enqueue(line);
    }
}
