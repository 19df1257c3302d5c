using System.Runtime.CompilerServices;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>What callers do with the jobs that they have submitted. It needs only the store, so it works while the broker is down.</summary>
internal sealed class JobQueries(
    Planner planner,
    Database database,
    JobStore jobs,
    InputStore inputs,
    JobChangeSignal signal
)
{
    private const int UsualPage = 50,
        LargestPage = 1000;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(100);

    public async Task<ListJobsResponse> ListAsync(ListJobsRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        JobState state = at.Choice("state", request.State);
        if (request.PageSize < 0)
            at["pageSize"]
                .Refuse(
                    $"{request.PageSize} is not allowed; it must be from 1 to {LargestPage}, or 0 for {UsualPage}."
                );
        if (
            request.PageToken.Length > 0
            && !(request.PageToken.Length == 32 && request.PageToken.All(char.IsAsciiHexDigitLower))
        )
            at["pageToken"].Refuse($"{Text.Quoted(request.PageToken)} is not the nextPageToken of a page of jobs.");
        at.ThrowIfWrong();

        int size = request.PageSize == 0 ? UsualPage : Math.Min(request.PageSize, LargestPage);
        Job[] found = await jobs.ListAsync(
            state == JobState.Unspecified ? null : state,
            request.PageToken.Length > 0 ? request.PageToken : null,
            size + 1,
            cancellation
        );
        return new ListJobsResponse
        {
            Jobs = { found.Take(size) },
            NextPageToken = found.Length > size ? found[size - 1].Id : "",
        };
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (!await jobs.DeleteAsync(id, cancellation))
            throw JobStore.NotFound(id);
        signal.Raise();
    }

    public Task<Job> GetAsync(string id, CancellationToken cancellation) => jobs.GetAsync(id, cancellation);

    /// <summary>What was submitted. A book's quotes come a chunk at a time.</summary>
    public async Task<GetSubmissionResponse> GetSubmissionAsync(string id, long offset, CancellationToken cancellation)
    {
        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        byte[]? input = await inputs.FindAsync(new ChunkKey(id, offset), cancellation);
        if (input is null)
            return offset == 0
                ? new() { Request = request }
                : throw new BadRequestException(
                    "offset",
                    $"{offset} is not the nextOffset of a part of this job's request."
                );

        request.Bulk.Quotes.Add(Bulk.Parser.ParseFrom(input).Quotes);
        long next = offset + request.Bulk.Quotes.Count;
        return new()
        {
            Request = request,
            NextOffset = next < (await jobs.GetAsync(id, cancellation)).Total ? next : 0,
        };
    }

    public async Task<Job> CancelAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.EndAsync(id, JobState.Cancelled, error: "", cancellation);
        signal.Raise();
        return job;
    }

    /// <summary>The job now and at each change, until it ends.</summary>
    public async IAsyncEnumerable<Job> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (Job? seen = null; ; )
        {
            Task change = signal.Next;
            Job job = await jobs.GetAsync(id, cancellation);
            if (!job.Equals(seen))
                yield return seen = job;
            if (job.State > JobState.Running)
                yield break;
            await WaitAsync(change, cancellation);
        }
    }

    /// <summary>The rows from an offset on, in order, as they are done. One chunk is in memory at a time.</summary>
    public async IAsyncEnumerable<ResultBlock> ReadResultsAsync(
        string id,
        long offset,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        long total = (await GetUnlessStoppedAsync(id, cancellation)).Total;
        if (offset < 0 || offset > total)
            throw new BadRequestException(
                "offset",
                $"{offset} is not allowed; it must be from 0 to the job's {total} rows."
            );

        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        await foreach (ResultBlock stored in ReadStoredAsync(id, offset, total, cancellation))
        {
            foreach (
                ResultBlock block in ResultBlocks.Slices(
                    Planner.Complete(request, stored),
                    Math.Max(offset, stored.Offset)
                )
            )
                yield return block;
        }
    }

    public async Task<JobSummary> SummarizeAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetSucceededAsync(id, cancellation);
        JobPlan plan = await planner.LoadAsync(await jobs.GetRequestAsync(id, cancellation), cancellation);
        return await plan.SummarizeAsync(ReadStoredAsync(id, offset: 0, job.Total, cancellation), cancellation)
            ?? throw new RpcException(
                new Status(
                    StatusCode.FailedPrecondition,
                    $"Job {id} is of a kind that has no summary; read its results."
                )
            );
    }

    public async Task<Job> GetSucceededAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetUnlessStoppedAsync(id, cancellation);
        return job.State == JobState.Succeeded
            ? job
            : throw new RpcException(
                new Status(
                    StatusCode.FailedPrecondition,
                    $"Job {id} has not finished: {job.Done} of its {job.Total} rows are done."
                )
            );
    }

    private async IAsyncEnumerable<ResultBlock> ReadStoredAsync(
        string id,
        long offset,
        long total,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        while (offset < total)
        {
            Task change = signal.Next;
            if (await jobs.FindResultAsync(id, offset, cancellation) is not { } stored)
            {
                await GetUnlessStoppedAsync(id, cancellation);
                await WaitAsync(change, cancellation);
                continue;
            }

            offset = stored.Offset + stored.RowCount;
            yield return stored;
        }
    }

    /// <summary>A disk may be too full even to note that a job has failed, and nobody should then wait for it.</summary>
    private Task WaitAsync(Task change, CancellationToken cancellation) =>
        database.OutOfSpace is { } full
            ? throw new RpcException(full)
            : JobChangeSignal.WaitAsync(change, LookAgain, cancellation);

    private async Task<Job> GetUnlessStoppedAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.GetAsync(id, cancellation);
        return job.State <= JobState.Succeeded
            ? job
            : throw new RpcException(
                new Status(
                    StatusCode.FailedPrecondition,
                    job.State == JobState.Failed
                        ? $"Job {id} failed: {job.Error}"
                        : $"Job {id} was cancelled, so it has no results."
                )
            );
    }
}
