using System.Diagnostics;
using BitFaster.Caching.Lru;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;
using ChunkResult = (PricingGrid.Api.V1.ResultBlock Block, string? Warning);

namespace PricingGrid.Jobs;

/// <summary>Runs chunks and stores their results. A chunk that is run twice is stored once.</summary>
internal sealed partial class ChunkRunner(
    Planner planner,
    JobStore jobs,
    ChunkStore chunks,
    InputStore inputs,
    JobChangeSignal signal,
    JobSettings settings,
    IHostApplicationLifetime lifetime,
    ILogger<ChunkRunner> log
) : IDisposable
{
    // A chunk fails when it throws.
    private const int MaxFailures = 3;

    // A chunk is lost when its worker dies. It soon runs alone, so that one which kills workers takes no other job with it.
    private const int LossesBeforeRunningAlone = 2;
    private const int MaxLosses = 6;

    private readonly ConcurrentLru<string, JobPlan> plans = new(capacity: 32);
    private readonly WorkerSlots slots = new(Math.Max(1, settings.Workers));
    private readonly ChunkPriority? priority = settings.HasLowPriority ? new ChunkPriority() : null;

    /// <param name="key">The chunk.</param>
    /// <param name="isRedelivered">The broker has lost the worker that had this message. Any other message for a running chunk is a duplicate.</param>
    /// <param name="drainTimeout">Cancelled when a worker that was told to stop can wait no longer.</param>
    public async Task RunAsync(ChunkKey key, bool isRedelivered, CancellationToken drainTimeout)
    {
        CancellationToken stopAtOnce = settings.StopsAtOnce ? lifetime.ApplicationStopping : CancellationToken.None;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(drainTimeout, stopAtOnce);
        CancellationToken stopping = either.Token;
        try
        {
            Chunk? chunk = await StoreRetry.UntilAvailableAsync(() => chunks.FindAsync(key, stopping), stopping);
            if (chunk is not null)
            {
                bool runsAlone = chunk.Attempts >= LossesBeforeRunningAlone;
                await slots.RunAsync(runsAlone, () => AttemptAsync(key, chunk, isRedelivered, stopping), stopping);
            }
        }
        catch (OperationCanceledException) when (stopAtOnce.IsCancellationRequested)
        {
            // The chunk's row is still there for whoever takes up its job.
        }

        signal.Raise();
    }

    public void Dispose()
    {
        slots.Dispose();
        priority?.Dispose();
    }

    private async Task AttemptAsync(ChunkKey key, Chunk chunk, bool isRedelivered, CancellationToken stopping)
    {
        Tenant.Current = chunk.Tenant;
        long start = Stopwatch.GetTimestamp();
        using Activity? span = Instruments
            .Traces.StartActivity("run chunk")
            ?.SetTag("pricinggrid.job", key.Job)
            .SetTag("pricinggrid.first_row", key.FirstRow);

        // The input is read first: if the chunk is still wanted after that, its input was still there.
        byte[]? input = await StoreRetry.UntilAvailableAsync(() => inputs.FindAsync(key, stopping), stopping);
        bool hasBegun = await StoreRetry.UntilAvailableAsync(
            () => chunks.BeginAsync(key, takesOver: isRedelivered, settings.Lease, stopping),
            stopping
        );
        if (!hasBegun)
            return;

        Instruments.Redeliveries.Add(isRedelivered || chunk.Attempts > 0 ? 1 : 0);
        if (chunk.Attempts >= MaxLosses)
        {
            string reason = $"lost their worker {MaxLosses} times. It may have run out of memory; see its log.";
            await FailJobAsync(key, chunk, reason, stopping);
            return;
        }

        try
        {
            if (await ComputeAndStoreAsync(key, chunk, input, stopping))
            {
                Instruments.CountChunk("stored");
                Instruments.ChunkTime.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
                LogRan(key.Job, key.FirstRow, chunk.Rows);
            }
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            await chunks.HandBackAsync(key, hasFailed: false, CancellationToken.None);
        }
        catch (Exception failure)
        {
            span?.SetStatus(ActivityStatusCode.Error);
            await RecordFailureAsync(key, chunk, failure, stopping);
        }
    }

    /// <summary>False if the chunk stopped being wanted, or another worker stored it first.</summary>
    private async Task<bool> ComputeAndStoreAsync(ChunkKey key, Chunk chunk, byte[]? input, CancellationToken stopping)
    {
        JobPlan plan = await StoreRetry.UntilAvailableAsync(() => GetPlanAsync(key.Job, stopping), stopping);
        if (input is not null)
            plan = plan.With(input);

        ChunkResult Compute(CancellationToken wanted) => plan.Run(key.FirstRow, chunk.Rows, wanted);
        if (await RunUnderLeaseAsync(key, Compute, stopping) is not { } result)
            return false;

        return await StoreRetry.UntilAvailableAsync(
            () => chunks.FinishAsync(key, result.Block, result.Warning, stopping),
            stopping
        );
    }

    private async Task<JobPlan> GetPlanAsync(string job, CancellationToken stopping)
    {
        return await plans.GetOrAddAsync(job, LoadAsync);

        async Task<JobPlan> LoadAsync(string id)
        {
            SubmitJobRequest request = await jobs.GetRequestAsync(id, stopping);
            return await planner.LoadAsync(request, stopping);
        }
    }

    /// <summary>Computes on a thread of its own, while renewing the lease. Null if the chunk stops being wanted.</summary>
    private async Task<ChunkResult?> RunUnderLeaseAsync(
        ChunkKey key,
        Func<CancellationToken, ChunkResult> compute,
        CancellationToken stopping
    )
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        CancellationToken token = wanted.Token;
        Task<ChunkResult> work = Task.Factory.StartNew(
            () => priority is null ? compute(token) : priority.Run(compute, token),
            token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            TimeSpan heartbeat = TimeSpan.FromSeconds(Math.Min(1, settings.Lease.TotalSeconds / 3));
            while (await Task.WhenAny(work, Task.Delay(heartbeat, CancellationToken.None)) != work)
            {
                bool isStillWanted = await StoreRetry.UntilAvailableAsync(
                    () => chunks.RenewLeaseAsync(key, settings.Lease, stopping),
                    stopping
                );
                if (!isStillWanted)
                    return null;
            }

            return await work;
        }
        finally
        {
            await wanted.CancelAsync();
        }
    }

    private async Task RecordFailureAsync(ChunkKey key, Chunk chunk, Exception failure, CancellationToken stopping)
    {
        Instruments.CountChunk("failed");

        // A refusal quotes the request, so only the job's owner is told.
        string loggedReason = failure is BadRequestException ? "Its request is refused." : FailureReason.Of(failure);
        Exception? unexpected = failure is RpcException or BadRequestException ? null : failure;
        LogFailed(unexpected, key.Job, key.FirstRow, loggedReason);

        long failures = await StoreRetry.UntilAvailableAsync(
            () => chunks.HandBackAsync(key, hasFailed: true, stopping),
            stopping
        );
        if (failures >= MaxFailures)
            await FailJobAsync(key, chunk, $"failed {MaxFailures} times: {FailureReason.Of(failure)}", stopping);
    }

    private Task<Job> FailJobAsync(ChunkKey key, Chunk chunk, string reason, CancellationToken stopping)
    {
        string error = $"Rows {key.FirstRow + 1} to {key.FirstRow + chunk.Rows} {reason}";
        return StoreRetry.UntilAvailableAsync(() => jobs.EndAsync(key.Job, JobState.Failed, error, stopping), stopping);
    }

    [LoggerMessage(LogLevel.Information, "Job {Job}: stored {Rows} rows from row {FirstRow}.")]
    private partial void LogRan(string job, long firstRow, int rows);

    [LoggerMessage(LogLevel.Error, "Job {Job}: the chunk from row {FirstRow} failed. {Reason}")]
    private partial void LogFailed(Exception? fault, string job, long firstRow, string reason);
}
