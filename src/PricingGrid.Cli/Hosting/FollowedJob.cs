using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>A job as a command follows it. Its streams are taken up again where they broke, so a restart of the service costs only time.</summary>
internal sealed class FollowedJob(Connection connection, string id)
{
    private static readonly TimeSpan TryAgain = TimeSpan.FromSeconds(1), LongestOutage = TimeSpan.FromMinutes(10);

    private readonly JobService.JobServiceClient jobs = new(connection.Channel);

    /// <summary>
    /// Announces a job that the command has submitted, and does the command's work with it. If that is cut short,
    /// an embedded job is cancelled, since nobody is left to run it, and a remote one goes on.
    /// </summary>
    public static async Task RunAsync(Connection connection, Job submitted, Func<FollowedJob, Task> work)
    {
        await Console.Error.WriteLineAsync($"Job {submitted.Id}");
        var job = new FollowedJob(connection, submitted.Id);
        try
        {
            await work(job);
        }
        catch (OperationCanceledException) when (connection.IsEmbedded)
        {
            await job.jobs.CancelJobAsync(new CancelJobRequest { Id = submitted.Id });
            throw;
        }
        catch (Exception failure) when (!connection.IsEmbedded && failure is OperationCanceledException or IOException or RpcException { StatusCode: StatusCode.Unavailable })
        {
            string where = $"{submitted.Id} --server {connection.Address.GetLeftPart(UriPartial.Authority)}";
            await Console.Error.WriteLineAsync($"The job stays with the server.\n  To pick it up again: pricinggrid job results {where} --out FILE\n  To stop it:          pricinggrid job cancel {where}");
            throw;
        }
    }

    /// <summary>Shows the job's progress until it ends, and then its warnings.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        IAsyncEnumerable<WatchJobResponse> updates = ResumedAsync(() => jobs.WatchJob(new WatchJobRequest { Id = id }, cancellationToken: cancellation), cancellation);
        TextTable.Warn((await JobProgress.ShowAsync(updates.Select(update => update.Job))).Warnings);
    }

    /// <summary>Every row, in order and once.</summary>
    public async IAsyncEnumerable<ResultBlock> ResultsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        long offset = 0;
        await foreach (StreamResultsResponse next in ResumedAsync(
            () => jobs.StreamResults(new StreamResultsRequest { Id = id, Offset = offset }, cancellationToken: cancellation), cancellation))
        {
            offset += next.Block.RowCount;
            yield return next.Block;
        }
    }

    public async Task<JobSummary> SummaryAsync(CancellationToken cancellation)
    {
        for (var outage = new Stopwatch(); ;)
        {
            try
            {
                return (await jobs.GetJobSummaryAsync(new GetJobSummaryRequest { Id = id }, cancellationToken: cancellation)).Summary;
            }
            catch (RpcException failure) when (MayPass(failure, outage))
            {
                await PauseAsync(outage, cancellation);
            }
        }
    }

    private static async Task PauseAsync(Stopwatch outage, CancellationToken cancellation)
    {
        if (!outage.IsRunning)
            await Console.Error.WriteLineAsync($"The service does not answer; trying again for up to {LongestOutage.TotalMinutes} minutes.");
        outage.Start();
        await Task.Delay(TryAgain, cancellation);
    }

    private bool MayPass(RpcException failure, Stopwatch outage) => !connection.IsEmbedded && outage.Elapsed < LongestOutage
        && failure.Status is { StatusCode: StatusCode.Unavailable } or { DebugException: IOException or HttpRequestException };

    private async IAsyncEnumerable<T> ResumedAsync<T>(Func<AsyncServerStreamingCall<T>> open, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var outage = new Stopwatch(); ; await PauseAsync(outage, cancellation))
        {
            using AsyncServerStreamingCall<T> call = open();
            while (true)
            {
                try
                {
                    if (!await call.ResponseStream.MoveNext(cancellation))
                        yield break;
                }
                catch (RpcException failure) when (MayPass(failure, outage))
                {
                    break;
                }

                outage.Reset();
                yield return call.ResponseStream.Current;
            }
        }
    }
}
