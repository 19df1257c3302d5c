using System.Runtime.CompilerServices;
using Google.Protobuf.Collections;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Reads jobs, their progress and their results. It needs only the store, so it works while the broker is down.</summary>
internal sealed class JobQueries(
    Planner planner,
    Database database,
    JobStore jobs,
    InputStore inputs,
    JobChangeSignal signal
)
{
    private const int DefaultPageSize = 50;
    private const int MaxPageSize = 1000;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    public async Task<ListJobsResponse> ListAsync(ListJobsRequest request, CancellationToken cancellation)
    {
        Check(request);
        int pageSize = request.PageSize == 0 ? DefaultPageSize : Math.Min(request.PageSize, MaxPageSize);
        JobState? state = request.State == JobState.Unspecified ? null : request.State;
        string? before = request.PageToken.Length > 0 ? request.PageToken : null;

        // One job more than is asked for tells whether another page follows.
        Job[] found = await jobs.ListAsync(state, before, pageSize + 1, cancellation);
        return new ListJobsResponse
        {
            Jobs = { found.Take(pageSize) },
            NextPageToken = found.Length > pageSize ? found[pageSize - 1].Id : "",
        };
    }

    public Task<Job> GetAsync(string id, CancellationToken cancellation) => jobs.GetAsync(id, cancellation);

    public async Task<Job> GetSucceededAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetUnlessStoppedAsync(id, cancellation);
        if (job.State != JobState.Succeeded)
            throw FailedPrecondition($"Job {id} has not finished: {job.Done} of its {job.Total} rows are done.");
        return job;
    }

    /// <summary>What was submitted. A book's quotes come a chunk at a time.</summary>
    public async Task<GetSubmissionResponse> GetSubmissionAsync(string id, long offset, CancellationToken cancellation)
    {
        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        byte[]? input = await inputs.FindAsync(new ChunkKey(id, offset), cancellation);

        // Read after the input, so that a job which was deleted meanwhile is not taken for one without any.
        Job job = await jobs.GetAsync(id, cancellation);
        if (input is null && offset != 0)
            throw new BadRequestException("offset", $"{offset} is not the nextOffset of a part of this job's request.");
        if (input is null)
            return new GetSubmissionResponse { Request = request };

        RepeatedField<BulkQuote> rows = request.Valuation?.Contracts ?? request.Bulk.Quotes;
        rows.AddRange(BookChunks.Decode(input));
        long nextOffset = offset + rows.Count;
        return new GetSubmissionResponse { Request = request, NextOffset = nextOffset < job.Total ? nextOffset : 0 };
    }

    /// <summary>The job now and at each change, until it ends.</summary>
    public async IAsyncEnumerable<Job> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        Job? lastSent = null;
        while (true)
        {
            Task change = signal.Next;
            Job job = await jobs.GetAsync(id, cancellation);
            if (!job.Equals(lastSent))
                yield return job;
            if (job.State is not (JobState.Queued or JobState.Running))
                yield break;

            lastSent = job;
            await WaitForChangeAsync(change, cancellation);
        }
    }

    /// <summary>
    /// The rows from an offset on, in order, as they are done. One chunk is in memory at a time.
    /// They end only once the job has succeeded, so that its summary and its files can be asked for at once.
    /// </summary>
    public async IAsyncEnumerable<ResultBlock> ReadResultsAsync(
        string id,
        long offset,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        Job job = await GetUnlessStoppedAsync(id, cancellation);
        if (offset < 0 || offset > job.Total)
        {
            string reason = $"{offset} is not allowed; it must be from 0 to the job's {job.Total} rows.";
            throw new BadRequestException("offset", reason);
        }

        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        await foreach (ResultBlock stored in ReadStoredAsync(id, offset, job.Total, cancellation))
        {
            byte[]? input = Planner.CompletesFromInput(request)
                ? await ReadInputAsync(new ChunkKey(id, stored.Offset), cancellation)
                : null;
            ResultBlock complete = Planner.Complete(request, stored, input);
            foreach (ResultBlock slice in ResultBlocks.Slices(complete, Math.Max(offset, stored.Offset)))
                yield return slice;
        }

        if (job.State != JobState.Succeeded)
            await WaitForSuccessAsync(id, cancellation);
    }

    public async Task<JobSummary> SummarizeAsync(string id, CancellationToken cancellation)
    {
        Job job = await GetSucceededAsync(id, cancellation);
        SubmitJobRequest request = await jobs.GetRequestAsync(id, cancellation);
        JobPlan plan = await planner.LoadAsync(request, cancellation);
        IAsyncEnumerable<ResultBlock> blocks = ReadStoredAsync(id, offset: 0, job.Total, cancellation);
        return await plan.SummarizeAsync(blocks, cancellation)
            ?? throw FailedPrecondition($"Job {id} is of a kind that has no summary; read its results.");
    }

    private static void Check(ListJobsRequest request)
    {
        var at = Field.Root();
        at.Choice("state", request.State);
        if (request.PageSize < 0)
        {
            string allowed = $"it must be from 1 to {MaxPageSize}, or 0 for {DefaultPageSize}";
            at["pageSize"].Refuse($"{request.PageSize} is not allowed; {allowed}.");
        }

        bool isJobId = request.PageToken.Length == 32 && request.PageToken.All(char.IsAsciiHexDigitLower);
        if (request.PageToken.Length > 0 && !isJobId)
            at["pageToken"].Refuse($"{Text.Quoted(request.PageToken)} is not the nextPageToken of a page of jobs.");
        at.ThrowIfWrong();
    }

    private static RpcException FailedPrecondition(string reason) =>
        new(new Status(StatusCode.FailedPrecondition, reason));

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
                await WaitForChangeAsync(change, cancellation);
                continue;
            }

            offset = stored.Offset + stored.RowCount;
            yield return stored;
        }
    }

    /// <summary>A job is marked as succeeded a moment after its last rows are stored.</summary>
    private async Task WaitForSuccessAsync(string id, CancellationToken cancellation)
    {
        while (true)
        {
            Task change = signal.Next;
            if (await GetUnlessStoppedAsync(id, cancellation) is { State: JobState.Succeeded })
                return;
            await WaitForChangeAsync(change, cancellation);
        }
    }

    /// <summary>A book's rows go only when their job is deleted.</summary>
    private async Task<byte[]> ReadInputAsync(ChunkKey chunk, CancellationToken cancellation) =>
        await inputs.FindAsync(chunk, cancellation) ?? throw JobStore.NotFound(chunk.Job);

    private Task WaitForChangeAsync(Task change, CancellationToken cancellation)
    {
        // A disk may be too full even to note that a job has failed, and nobody should then wait for it.
        if (database.OutOfSpace is { } diskFull)
            throw new RpcException(diskFull);
        return JobChangeSignal.WaitAsync(change, PollInterval, cancellation);
    }

    /// <summary>Throws if the job has failed or was cancelled.</summary>
    private async Task<Job> GetUnlessStoppedAsync(string id, CancellationToken cancellation)
    {
        Job job = await jobs.GetAsync(id, cancellation);
        return job.State switch
        {
            JobState.Failed => throw FailedPrecondition($"Job {id} failed: {job.Error}"),
            JobState.Cancelled => throw FailedPrecondition($"Job {id} was cancelled, so it has no results."),
            _ => job,
        };
    }
}
