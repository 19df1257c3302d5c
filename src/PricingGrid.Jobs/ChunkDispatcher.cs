using System.Diagnostics;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Sends the chunks that are due, a window of each job at a time. Any number of gateways may run one.</summary>
internal sealed partial class ChunkDispatcher(
    ChunkStore chunks,
    JobOwnership ownership,
    IBus bus,
    JobChangeSignal signal,
    JobSettings settings,
    ILogger<ChunkDispatcher> log
) : BackgroundService
{
    private static readonly TimeSpan BusyPollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan IdlePollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    // The unfinished jobs whose chunks this process has begun to send.
    private readonly HashSet<string> dispatchedJobs = [];

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        if (ownership.Scope == JobScope.None)
            return;

        bool isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            Task change = signal.Next;
            try
            {
                await DispatchAsync(stopping);
                isFailing = false;
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                if (!isFailing)
                    LogPaused(Explain(failure));
                isFailing = true;
            }

            bool isBusy = dispatchedJobs.Count > 0 && !isFailing;
            await JobChangeSignal.WaitAsync(change, isBusy ? BusyPollInterval : IdlePollInterval, stopping);
        }
    }

    private static string Explain(Exception failure) =>
        failure is OperationCanceledException ? "The broker does not answer." : FailureReason.Of(failure);

    private async Task DispatchAsync(CancellationToken stopping)
    {
        int window = await WindowAsync(stopping);
        string[] lockedJobs = ownership.ListLocked();
        UnfinishedJob[] unfinishedJobs = await chunks.ListUnfinishedJobsAsync(window, stopping);

        string[] unfinishedIds = [.. unfinishedJobs.Select(job => job.Id)];
        ownership.Release(lockedJobs.Except(unfinishedIds));
        dispatchedJobs.IntersectWith(unfinishedIds);

        foreach (UnfinishedJob job in unfinishedJobs)
        {
            if (ownership.TryAcquire(job.Id))
                await DispatchJobAsync(job, window, stopping);
        }
    }

    private async Task<int> WindowAsync(CancellationToken stopping)
    {
        if (!settings.WindowGrows)
            return settings.Window;

        long running = await chunks.CountRunningAsync(stopping);
        return (int)Math.Max(settings.Window, 2 * running);
    }

    private async Task DispatchJobAsync(UnfinishedJob job, int window, CancellationToken stopping)
    {
        // The worker that stored the last result may have died before it could end the job.
        if (job.HasAllResults)
        {
            await chunks.SucceedIfDoneAsync(job.Id, stopping);
            signal.Raise();
            return;
        }

        // A bus in memory ends with its process, so the messages of the job's last owner are lost.
        bool hasStaleLeases = settings.Broker is null && !dispatchedJobs.Contains(job.Id);
        if (hasStaleLeases)
            await chunks.EndLeasesAsync(job.Id, includeRunning: ownership.IsExclusive, stopping);
        dispatchedJobs.Add(job.Id);

        if (!job.HasDueChunks && !hasStaleLeases)
            return;
        ChunkKey[] claimed = await chunks.ClaimAsync(job.Id, window, settings.Lease, stopping);
        await Task.WhenAll(claimed.Select(chunk => SendAsync(chunk, job.Trace, stopping)));
    }

    private async Task SendAsync(ChunkKey chunk, string? trace, CancellationToken stopping)
    {
        using Activity? span = Instruments.Traces.StartActivity(
            "dispatch chunk",
            ActivityKind.Internal,
            parentId: trace
        );
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        timeout.CancelAfter(SendTimeout);
        try
        {
            // A message is of no use once its lease has ended, as the chunk is then sent again.
            await bus.Publish(
                new RunChunk(chunk.Job, chunk.FirstRow),
                context => context.TimeToLive = settings.Lease,
                timeout.Token
            );
        }
        catch
        {
            await chunks.RenewLeaseAsync(chunk, TimeSpan.Zero, CancellationToken.None);
            throw;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Chunks cannot be sent for now, and will be tried again. {Reason}")]
    private partial void LogPaused(string reason);
}
