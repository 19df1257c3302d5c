using System.Runtime.CompilerServices;
using Grpc.Core;
using PricingGrid.Api.V1;

namespace PricingGrid.Api;

/// <summary>Reads a job through outages of its service. A stream is taken up again where it broke, so a restart costs only time.</summary>
internal sealed class ResumableJob(JobService.JobServiceClient jobs, string id, OutageRetry retry)
{
    /// <summary>The job now and at each change, until it ends.</summary>
    public async IAsyncEnumerable<Job> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        AsyncServerStreamingCall<WatchJobResponse> Open() =>
            jobs.WatchJob(new WatchJobRequest { Id = id }, cancellationToken: cancellation);

        await foreach (WatchJobResponse update in retry.ReadAllAsync(Open, cancellation).ConfigureAwait(false))
            yield return update.Job;
    }

    /// <summary>Every row, in order and once.</summary>
    public async IAsyncEnumerable<ResultBlock> ReadResultsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        long offset = 0;
        AsyncServerStreamingCall<StreamResultsResponse> Open() =>
            jobs.StreamResults(new StreamResultsRequest { Id = id, Offset = offset }, cancellationToken: cancellation);

        await foreach (StreamResultsResponse next in retry.ReadAllAsync(Open, cancellation).ConfigureAwait(false))
        {
            offset += next.Block.RowCount;
            yield return next.Block;
        }
    }

    public async Task<JobSummary> GetSummaryAsync(CancellationToken cancellation)
    {
        AsyncUnaryCall<GetJobSummaryResponse> Call() =>
            jobs.GetJobSummaryAsync(new GetJobSummaryRequest { Id = id }, cancellationToken: cancellation);

        GetJobSummaryResponse answer = await retry.CallAsync(Call, cancellation).ConfigureAwait(false);
        return answer.Summary;
    }
}
