using BitFaster.Caching.Lru;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Runs chunks and stores their results. A chunk that is run twice is stored once.</summary>
internal sealed partial class ChunkRunner(Planner planner, JobStore jobs, ChunkStore chunks, JobSignal signal, JobSettings settings, ILogger<ChunkRunner> log)
{
    private const int MostFailures = 3;

    private readonly ConcurrentLru<string, JobPlan> plans = new(capacity: 32);

    /// <summary>Throws only if the store is unavailable or the worker is stopping, which say nothing against the chunk.</summary>
    public async Task RunAsync(ChunkKey chunk, CancellationToken stopping)
    {
        if (await chunks.BeginAsync(chunk, settings.Lease, stopping) is not { } rows)
            return;

        try
        {
            JobPlan plan = await plans.GetOrAddAsync(chunk.Job, async job => await planner.LoadAsync(await jobs.GetRequestAsync(job, stopping), stopping));
            if (await ComputeAsync(plan, chunk, rows, stopping) is ({ } block, var warning) && await chunks.FinishAsync(chunk, block, warning, stopping))
                LogRan(chunk.Job, chunk.FirstRow, rows);
        }
        catch (Exception failure) when (failure is not RpcException { StatusCode: StatusCode.Unavailable } && !stopping.IsCancellationRequested)
        {
            LogFailed(failure, chunk.Job, chunk.FirstRow);
            if (await chunks.FailAsync(chunk, stopping) >= MostFailures)
                await jobs.EndAsync(chunk.Job, JobState.Failed, $"Rows {chunk.FirstRow + 1} to {chunk.FirstRow + rows} failed {MostFailures} times: {failure.Message}", stopping);
        }

        signal.Raise();
    }

    /// <summary>Computes on a thread of its own, while renewing the lease. The block is null if the chunk stops being wanted.</summary>
    private async Task<(ResultBlock? Block, string? Warning)> ComputeAsync(JobPlan plan, ChunkKey chunk, int rows, CancellationToken stopping)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Task<(ResultBlock, string?)> work = Task.Factory.StartNew(
            () => plan.Run(chunk.FirstRow, rows, wanted.Token), wanted.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            TimeSpan heartbeat = TimeSpan.FromSeconds(Math.Min(1, settings.Lease.TotalSeconds / 3));
            while (await Task.WhenAny(work, Task.Delay(heartbeat, CancellationToken.None)) != work)
            {
                if (!await chunks.LeaseAsync(chunk, settings.Lease, stopping))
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

    [LoggerMessage(LogLevel.Error, "Job {Job}: the chunk from row {FirstRow} failed.")]
    private partial void LogFailed(Exception failure, string job, long firstRow);
}
