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

/// <summary>Makes the plan of a stored job from its request.</summary>
internal delegate Task<JobPlan> PlanLoader(SubmitJobRequest request, CancellationToken cancellation);

/// <summary>
/// Runs chunks and stores their results. A chunk that is run twice is stored once.
/// It has a slot only while it is computed, so the slot does not wait for the database or the broker.
/// </summary>
internal sealed partial class ChunkRunner(
    PlanLoader loadPlanAsync,
    JobStore jobs,
    ChunkStore chunks,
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
                using IDisposable? allSlots = RunsAlone(chunk) ? await slots.TakeAllAsync(stopping) : null;
                await AttemptAsync(key, chunk, isRedelivered, stopping);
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

    private static bool RunsAlone(Chunk chunk) => chunk.Attempts >= LossesBeforeRunningAlone;

    private async Task AttemptAsync(ChunkKey key, Chunk chunk, bool isRedelivered, CancellationToken stopping)
    {
        Tenant.Current = chunk.Tenant;
        using Activity? span = Instruments
            .Traces.StartActivity("run chunk")
            ?.SetTag("pricinggrid.job", key.Job)
            .SetTag("pricinggrid.first_row", key.FirstRow);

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
            if (await ComputeAndStoreAsync(key, chunk, stopping))
            {
                Instruments.CountChunk("stored");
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
    private async Task<bool> ComputeAndStoreAsync(ChunkKey key, Chunk chunk, CancellationToken stopping)
    {
        JobPlan plan = await StoreRetry.UntilAvailableAsync(() => GetPlanAsync(key.Job, stopping), stopping);
        Task<ChunkResult> ComputeAsync(CancellationToken wanted) => ComputeInSlotAsync(plan, key, chunk, wanted);

        if (await RunUnderLeaseAsync(key, ComputeAsync, stopping) is not { } result)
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
            return await loadPlanAsync(request, stopping);
        }
    }

    /// <summary>Waits for a slot, and computes on a thread of its own.</summary>
    private async Task<ChunkResult> ComputeInSlotAsync(
        JobPlan plan,
        ChunkKey key,
        Chunk chunk,
        CancellationToken wanted
    )
    {
        ChunkResult Compute(CancellationToken token) =>
            (chunk.Input is null ? plan : plan.With(chunk.Input)).Run(key.FirstRow, chunk.Rows, token);

        using IDisposable? slot = RunsAlone(chunk) ? null : await slots.TakeOneAsync(wanted);
        long start = Stopwatch.GetTimestamp();
        ChunkResult result = await Task.Factory.StartNew(
            () => priority is null ? Compute(wanted) : priority.Run(Compute, wanted),
            wanted,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        Instruments.ChunkTime.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
        return result;
    }

    /// <summary>Renews the lease until the result is there. Null if the chunk stops being wanted.</summary>
    private async Task<ChunkResult?> RunUnderLeaseAsync(
        ChunkKey key,
        Func<CancellationToken, Task<ChunkResult>> computeAsync,
        CancellationToken stopping
    )
    {
        var leaseAge = Stopwatch.StartNew();

        // Looking at the chunk costs the database far less than a commit, so the lease is renewed only once it has aged.
        async Task<bool> IsStillWantedAsync()
        {
            if (leaseAge.Elapsed < settings.Lease / 4)
                return await chunks.IsWantedAsync(key, stopping);

            bool isRenewed = await chunks.RenewLeaseAsync(key, settings.Lease, stopping);
            leaseAge.Restart();
            return isRenewed;
        }

        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Task<ChunkResult> work = computeAsync(wanted.Token);
        try
        {
            TimeSpan heartbeat = TimeSpan.FromSeconds(Math.Min(1, settings.Lease.TotalSeconds / 3));
            while (await Task.WhenAny(work, Task.Delay(heartbeat, CancellationToken.None)) != work)
            {
                if (!await StoreRetry.UntilAvailableAsync(IsStillWantedAsync, stopping))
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
