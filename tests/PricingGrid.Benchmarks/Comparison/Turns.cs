using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace PricingGrid.Benchmarks;

/// <summary>Times two pieces of work in turn, so that a slow spell of the machine falls on both.</summary>
internal static class Turns
{
    // The runtime takes a second or two to optimise new code.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);

    /// <summary>The median seconds of each, once both have warmed up.</summary>
    public static async Task<(double Seconds, double Against)> TimeAsync(
        int rounds,
        Func<Task> work,
        Func<Task> against,
        double operations = 1
    )
    {
        async Task<(double Work, double Against)> RoundAsync() =>
            (await SecondsAsync(work), await SecondsAsync(against));

        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < WarmUp; )
            await RoundAsync();
        List<(double Work, double Against)> times = [];
        while (times.Count < rounds)
            times.Add(await RoundAsync());
        return (
            times.Select(time => time.Work).Median() / operations,
            times.Select(time => time.Against).Median() / operations
        );
    }

    private static async Task<double> SecondsAsync(Func<Task> work)
    {
        long start = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
