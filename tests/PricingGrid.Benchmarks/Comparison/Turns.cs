using System.Diagnostics;

namespace PricingGrid.Benchmarks;

/// <summary>Times two pieces of work in turn, so that a slow spell of the machine falls on both.</summary>
internal static class Turns
{
    /// <summary>The median seconds of each, after a third as many rounds again to warm up.</summary>
    public static async Task<(double Seconds, double Against)> TimeAsync(int rounds, Func<Task> work, Func<Task> against, double operations = 1)
    {
        List<(double Work, double Against)> times = [];
        for (int round = -(rounds + 2) / 3; round < rounds; round++)
            times.Add((await SecondsAsync(work), await SecondsAsync(against)));
        return (Median(times[^rounds..].Select(time => time.Work)) / operations, Median(times[^rounds..].Select(time => time.Against)) / operations);
    }

    private static async Task<double> SecondsAsync(Func<Task> work)
    {
        long start = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
