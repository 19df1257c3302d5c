using System.Runtime.Intrinsics.X86;
using System.Text.Json;

namespace PricingGrid.Benchmarks;

/// <summary>Runs this program again, since the runtime chooses its instructions when it starts.</summary>
internal static class NewProcess
{
    private const string Avx512Switch = "DOTNET_EnableAVX512";

    // Where the processor reports AVX-512: leaf 7 of CPUID, and bit 16 of its register EBX.
    private const int FeatureLeaf = 7;
    private const int Avx512Bit = 1 << 16;

    /// <summary>True even if this process was started with AVX-512 switched off.</summary>
    public static bool MachineHasAvx512 =>
        X86Base.IsSupported && (X86Base.CpuId(FeatureLeaf, subFunctionId: 0).Ebx & Avx512Bit) != 0;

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
