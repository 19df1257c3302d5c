using System.Diagnostics;

namespace PricingGrid.Jobs;

/// <summary>
/// Watches whether other programs leave this process any processor time. Only Linux is watched: the other systems
/// see to it themselves that a thread of low priority gets a turn.
/// </summary>
internal sealed class MachineLoad : IDisposable
{
    // /proc/stat counts in hundredths of a second.
    private const double TicksPerSecond = 100;

    private static readonly TimeSpan SampleInterval = TimeSpan.FromMilliseconds(500);

    private readonly PeriodicTimer timer = new(SampleInterval);
    private volatile bool hasSpareTime = !OperatingSystem.IsLinux();

    public MachineLoad()
    {
        if (OperatingSystem.IsLinux())
            _ = WatchAsync();
    }

    /// <summary>As of the last half second. False until the first has passed.</summary>
    public bool HasSpareTime => hasSpareTime;

    /// <summary>There is spare time if half a core stands idle, or if other programs take less than a third of the cores.</summary>
    /// <param name="cores">The cores on which this process may run.</param>
    /// <param name="idleCores">How many of them stood idle, on average.</param>
    /// <param name="ownCores">How many this process used.</param>
    public static bool LeavesSpareTime(int cores, double idleCores, double ownCores)
    {
        double othersCores = cores - idleCores - ownCores;
        return idleCores >= 0.5 || othersCores < cores / 3.0;
    }

    public void Dispose() => timer.Dispose();

    private async Task WatchAsync()
    {
        try
        {
            Sample earlier = TakeSample();
            while (await timer.WaitForNextTickAsync())
            {
                Sample later = TakeSample();
                double seconds = Stopwatch.GetElapsedTime(earlier.Timestamp, later.Timestamp).TotalSeconds;
                double idleCores = (later.IdleSeconds - earlier.IdleSeconds) / seconds;
                double ownCores = (later.OwnSeconds - earlier.OwnSeconds) / seconds;
                hasSpareTime = LeavesSpareTime(later.Cores, idleCores, ownCores);
                earlier = later;
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or FormatException)
        {
            // A sandbox hides the load. Normal priority is the choice that cannot stall a job.
            hasSpareTime = false;
        }
    }

    private static Sample TakeSample()
    {
        HashSet<string> allowedCores = AllowedCores();
        long idleTicks = 0;
        foreach (string line in File.ReadLines("/proc/stat"))
        {
            // A core's line is "cpu3 user nice system idle iowait …".
            if (
                line.Split(' ', count: 7) is [var name, _, _, _, var idle, var ioWait, ..]
                && allowedCores.Contains(name)
            )
                idleTicks += long.Parse(idle) + long.Parse(ioWait);
        }

        double ownSeconds = Environment.CpuUsage.TotalTime.TotalSeconds;
        return new Sample(Stopwatch.GetTimestamp(), allowedCores.Count, idleTicks / TicksPerSecond, ownSeconds);
    }

    /// <summary>The process's affinity, which is written as "0-3,8", by the names that /proc/stat gives the cores.</summary>
    private static HashSet<string> AllowedCores()
    {
        const string Label = "Cpus_allowed_list:";
        string? line = File.ReadLines("/proc/self/status")
            .FirstOrDefault(line => line.StartsWith(Label, StringComparison.Ordinal));
        if (line is null)
            throw new FormatException("The process's status does not list its cores.");

        HashSet<string> cores = [];
        foreach (string range in line[Label.Length..].Split(','))
        {
            string[] ends = range.Split('-');
            for (int core = int.Parse(ends[0]); core <= int.Parse(ends[^1]); core++)
                cores.Add($"cpu{core}");
        }

        return cores;
    }

    private readonly record struct Sample(long Timestamp, int Cores, double IdleSeconds, double OwnSeconds);
}
