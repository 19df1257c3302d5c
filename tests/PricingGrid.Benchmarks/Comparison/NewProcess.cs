using System.Text.Json;

namespace PricingGrid.Benchmarks;

/// <summary>Runs this program again, since the runtime chooses its instructions when it starts.</summary>
internal static class NewProcess
{
    private const string Avx512Switch = "DOTNET_EnableAVX512";

    /// <summary>Runs one of the program's measurements, and reads the JSON that it prints.</summary>
    public static async Task<T> RunAsync<T>(string measurement, bool hasAvx512)
    {
        string? before = Environment.GetEnvironmentVariable(Avx512Switch);
        Environment.SetEnvironmentVariable(Avx512Switch, hasAvx512 ? null : "0");
        string printed = await Shell.RunAsync(Environment.ProcessPath!, measurement);
        Environment.SetEnvironmentVariable(Avx512Switch, before);
        return JsonSerializer.Deserialize<T>(printed)!;
    }
}
