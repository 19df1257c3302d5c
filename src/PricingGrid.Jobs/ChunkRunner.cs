using System.Diagnostics;
using BitFaster.Caching.Lru;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Runs chunks and stores their results. A chunk that is run twice is stored once.</summary>
internal sealed partial class ChunkRunner(
    Planner planner,
    JobStore jobs,
    ChunkStore chunks,
    InputStore inputs,
    JobChangeSignal signal,
    JobSettings settings,
    ILogger<ChunkRunner> log
) : IDisposable
{
    // A chunk is lost when its worker dies. After two losses it runs alone, so that one which kills workers takes no other job with it.
    private const int MaxFailures = 3,
        LossesBeforeRunningAlone = 2,
        MaxLosses = 6;

    private readonly ConcurrentLru<string, JobPlan> plans = new(capacity: 32);
    private readonly WorkerSlots slots = new(settings.Workers);

    /// <param name="key">The chunk.</param>
    /// <param name="isRedelivered">The broker has lost the worker that had this message. Any other message for a running chunk is a duplicate.</param>
    /// <param name="stopping">Cancelled when the worker can wait no longer.</param>
    public async Task RunAsync(ChunkKey key, bool isRedelivered, CancellationToken stopping)
    {
        if (await StoreRetry.UntilAvailableAsync(() => chunks.FindAsync(key, stopping), stopping) is { } chunk)
            await slots.RunAsync(
                alone: chunk.Attempts >= LossesBeforeRunningAlone,
                () => AttemptAsync(key, chunk, isRedelivered, stopping),
                stopping
            );
        signal.Raise();
    }

    public void Dispose() => slots.Dispose();

    private async Task AttemptAsync(ChunkKey key, Chunk chunk, bool isRedelivered, CancellationToken stopping)
    {
        Task<T> PatientlyAsync<T>(Func<Task<T>> useStore) => StoreRetry.UntilAvailableAsync(useStore, stopping);
        Task FailJobAsync(string how) =>
            PatientlyAsync(() =>
                jobs.EndAsync(
                    key.Job,
                    JobState.Failed,
                    $"Rows {key.FirstRow + 1} to {key.FirstRow + chunk.Rows} {how}",
                    stopping
                )
            );

        Tenant.Current = chunk.Tenant;
        long start = Stopwatch.GetTimestamp();
        using Activity? span = Instruments
            .Traces.StartActivity("run chunk")
            ?.SetTag("pricinggrid.job", key.Job)
            .SetTag("pricinggrid.first_row", key.FirstRow);

        // The input is read first: if the chunk is still wanted after that, its input was still there.
        byte[]? input = await PatientlyAsync(() => inputs.FindAsync(key, stopping));
        if (!await PatientlyAsync(() => chunks.BeginAsync(key, isRedelivered, settings.Lease, stopping)))
            return;
        Instruments.Redeliveries.Add(isRedelivered || chunk.Attempts > 0 ? 1 : 0);
        if (chunk.Attempts >= MaxLosses)
        {
            await FailJobAsync($"lost their worker {MaxLosses} times. It may have run out of memory; see its log.");
            return;
        }

        try
        {
            JobPlan plan = await PatientlyAsync(() =>
                plans
                    .GetOrAddAsync(key.Job, async job =>
                        await planner.LoadAsync(await jobs.GetRequestAsync(job, stopping), stopping)
                    )
                    .AsTask()
            );
            if (
                await ComputeAsync(
                    key,
                    wanted => (input is null ? plan : plan.With(input)).Run(key.FirstRow, chunk.Rows, wanted),
                    stopping
                )
                    is ({ } block, var warning)
                && await PatientlyAsync(() => chunks.FinishAsync(key, block, warning, stopping))
            )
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
            Instruments.CountChunk("failed");
            span?.SetStatus(ActivityStatusCode.Error);

            // A refusal quotes the request, so only the job's owner is told.
            LogFailed(
                failure is RpcException or BadRequestException ? null : failure,
                key.Job,
                key.FirstRow,
                failure is BadRequestException ? "Its request is refused." : FailureReason.Of(failure)
            );
            if (await PatientlyAsync(() => chunks.HandBackAsync(key, hasFailed: true, stopping)) >= MaxFailures)
                await FailJobAsync($"failed {MaxFailures} times: {FailureReason.Of(failure)}");
        }
    }

    /// <summary>Computes on a thread of its own, while renewing the lease. The block is null if the chunk stops being wanted.</summary>
    private async Task<(ResultBlock? Block, string? Warning)> ComputeAsync(
        ChunkKey key,
        Func<CancellationToken, (ResultBlock, string?)> run,
        CancellationToken stopping
    )
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        CancellationToken token = wanted.Token;
        Task<(ResultBlock, string?)> work = Task.Factory.StartNew(
            () => settings.HasLowPriority ? LowPriorityThread.Run(() => run(token)) : run(token),
            token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            TimeSpan heartbeat = TimeSpan.FromSeconds(Math.Min(1, settings.Lease.TotalSeconds / 3));
            while (await Task.WhenAny(work, Task.Delay(heartbeat, CancellationToken.None)) != work)
            {
                if (
                    !await StoreRetry.UntilAvailableAsync(
                        () => chunks.RenewLeaseAsync(key, settings.Lease, stopping),
                        stopping
                    )
                )
                    return default;
            }

            return await work;
        }
        finally
        {
            await wanted.CancelAsync();
        }
    }

    [LoggerMessage(LogLevel.Information, "Job {Job}: stored {Rows} rows from row {FirstRow}.")]
    private partial void LogRan(string job, long firstRow, int rows);

    [LoggerMessage(LogLevel.Error, "Job {Job}: the chunk from row {FirstRow} failed. {Reason}")]
    private partial void LogFailed(Exception? fault, string job, long firstRow, string reason);
}
