using System.Diagnostics;

namespace PricingGrid.Storage;

/// <summary>
/// Tells a database server that is frozen or cut off from one that is slow. Work may take as long as it needs while the server
/// still answers a probe. A fixed timeout could not do that: it would have to allow for the largest write on the slowest link.
/// </summary>
/// <param name="probeAsync">Asks the server anything at all on a new connection, and tells whether it answered.</param>
internal sealed class FreezeDetector(Func<Task<bool>> probeAsync)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(4);

    private readonly Lock probing = new();
    private Task<bool> latestProbe = Task.FromResult(false);
    private long latestProbeStart;

    /// <summary>Waits for the work. False if the server stops answering first.</summary>
    public async Task<bool> WaitAsync(Task work)
    {
        while (!await EndsWithinAsync(work, ProbeInterval))
        {
            Task<bool> probe = SharedProbeAsync();
            await Task.WhenAny(work, probe);
            if (!work.IsCompleted && !await probe)
                return false;
        }

        return true;
    }

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan time)
    {
        await task.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    /// <summary>All who wait at one time share a probe, so that a slow server gets no flood of them.</summary>
    private Task<bool> SharedProbeAsync()
    {
        lock (probing)
        {
            bool isRecent = Stopwatch.GetElapsedTime(latestProbeStart) < ProbeInterval;
            if (latestProbe.IsCompleted && !isRecent)
            {
                latestProbeStart = Stopwatch.GetTimestamp();
                latestProbe = ProbeAsync();
            }

            return latestProbe;
        }
    }

    private async Task<bool> ProbeAsync()
    {
        Task<bool> answer = Task.Run(probeAsync);
        return await EndsWithinAsync(answer, ProbeTimeout) && await answer;
    }
}
