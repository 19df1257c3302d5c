using System.Runtime.CompilerServices;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>What callers do with jobs. It needs only the store, so it works while the broker is down.</summary>
internal sealed class JobDesk(Planner planner, JobStore jobs, JobSignal signal)
{
    // Chunks grow beyond their planned size rather than pass this count, which one transaction must store.
    private const int MostChunks = 50_000;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(100);

    public async Task<Job> SubmitAsync(SubmitJobRequest request, CancellationToken cancellation)
    {
        JobPlan plan = await planner.AdmitAsync(request, cancellation);
        Job job = await jobs.AddAsync(request, plan.Rows, Math.Max(plan.RowsPerChunk, plan.Rows / MostChunks + 1), plan.Warnings, cancellation);
        signal.Raise();
        return job;
    }

    public Task<Job> GetAsync(string id, CancellationToken cancellation) => jobs.GetAsync(id, cancellation);

    public async Task<Job> CancelAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.EndAsync(id, JobState.Cancelled, error: "", cancellation);
        signal.Raise();
        return job;
    }

    /// <summary>The job now and at each change, until it ends.</summary>
    public async IAsyncEnumerable<Job> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (Job? seen = null; ;)
        {
            Task change = signal.Next;
            Job job = await jobs.GetAsync(id, cancellation);
            if (!job.Equals(seen))
                yield return seen = job;
            if (job.State > JobState.Running)
                yield break;
            await JobSignal.WaitAsync(change, LookAgain, cancellation);
        }
    }

    /// <summary>The rows from an offset on, in order, as they are done. One chunk is in memory at a time.</summary>
    public async IAsyncEnumerable<ResultBlock> ReadResultsAsync(string id, long offset, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long total = (await GetUnlessStoppedAsync(id, cancellation)).Total;
        if (offset < 0 || offset > total)
            throw new BadRequestException("offset", $"{offset} is not allowed; it must be from 0 to the job's {total} rows.");

        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        await foreach (ResultBlock stored in ReadStoredAsync(id, offset, total, cancellation))
        {
            foreach (ResultBlock block in ResultBlocks.Slices(Planner.Complete(request, stored), Math.Max(offset, stored.Offset)))
                yield return block;
        }
    }

    public async Task<JobSummary> SummarizeAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetSucceededAsync(id, cancellation);
        JobPlan plan = await planner.LoadAsync(await jobs.GetRequestAsync(id, cancellation), cancellation);
        return await plan.SummarizeAsync(ReadStoredAsync(id, offset: 0, job.Total, cancellation), cancellation)
            ?? throw new RpcException(new Status(StatusCode.FailedPrecondition, $"Job {id} is of a kind that has no summary; read its results."));
    }

    public async Task<Job> GetSucceededAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetUnlessStoppedAsync(id, cancellation);
        return job.State == JobState.Succeeded ? job : throw new RpcException(new Status(
            StatusCode.FailedPrecondition, $"Job {id} has not finished: {job.Done} of its {job.Total} rows are done."));
    }

    private async IAsyncEnumerable<ResultBlock> ReadStoredAsync(string id, long offset, long total, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (offset < total)
        {
            Task change = signal.Next;
            if (await jobs.FindResultAsync(id, offset, cancellation) is not { } stored)
            {
                await GetUnlessStoppedAsync(id, cancellation);
                await JobSignal.WaitAsync(change, LookAgain, cancellation);
                continue;
            }

            offset = stored.Offset + stored.RowCount;
            yield return stored;
        }
    }

    private async Task<Job> GetUnlessStoppedAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.GetAsync(id, cancellation);
        return job.State <= JobState.Succeeded ? job : throw new RpcException(new Status(
            StatusCode.FailedPrecondition, job.State == JobState.Failed ? $"Job {id} failed: {job.Error}" : $"Job {id} was cancelled, so it has no results."));
    }
}
