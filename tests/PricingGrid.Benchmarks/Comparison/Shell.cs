using System.Diagnostics;

namespace PricingGrid.Benchmarks;

/// <summary>Runs other programs, and keeps their files in a folder that goes when this process ends.</summary>
internal static class Shell
{
    private static readonly DirectoryInfo Scratch = Directory.CreateTempSubdirectory("pricinggrid-benchmark-");

    static Shell() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Scratch.Delete(recursive: true);

    /// <summary>The folder of that name, made if it is not yet there.</summary>
    public static string Folder(string name) => Scratch.CreateSubdirectory(name).FullName;

    /// <summary>Starts a program, with none of the user's own settings of the service.</summary>
    public static Process Start(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            string setting in start
                .Environment.Keys.Where(name => name.StartsWith("PRICINGGRID_", StringComparison.Ordinal))
                .ToArray()
        )
            start.Environment.Remove(setting);
        return Process.Start(start)!;
    }

    /// <summary>Runs a program, which must succeed, and returns its standard output.</summary>
    public static async Task<string> RunAsync(string program, params IEnumerable<string> arguments)
    {
        using Process process = Start(program, arguments);
        string[] printed = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? printed[0]
            : throw new InvalidOperationException(
                $"{program} ended with {process.ExitCode}.\n{string.Concat(printed)}"
            );
    }
}
