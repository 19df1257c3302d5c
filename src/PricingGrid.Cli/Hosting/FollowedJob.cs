using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>A job as a command follows it. Its streams are taken up again where they broke, so a restart of the service costs only time.</summary>
internal sealed class FollowedJob(Connection connection, string id)
{
    private static readonly TimeSpan TryAgain = TimeSpan.FromSeconds(1),
        LongestOutage = TimeSpan.FromMinutes(10);

    private readonly JobService.JobServiceClient jobs = new(connection.Channel);

    // A timestamp, or 0 while the service answers. Progress and results share it.
    private long downSince;

    /// <summary>Announces a job that the command has submitted, and follows it. An embedded one that is interrupted is cancelled, since nobody is left to run it.</summary>
    public static async Task RunAsync(Connection connection, Job submitted, Func<FollowedJob, Task> work)
    {
        await Console.Error.WriteLineAsync($"Job {submitted.Id}");
        var job = new FollowedJob(connection, submitted.Id);
        try
        {
            await job.FollowAsync(work);
        }
        catch (OperationCanceledException) when (connection.IsEmbedded)
        {
            await job.jobs.CancelJobAsync(new CancelJobRequest { Id = submitted.Id });
            throw;
        }
    }

    /// <summary>Does a command's work with the job. If that is cut short and the job is remote, it says how to go on.</summary>
    public async Task FollowAsync(Func<FollowedJob, Task> work)
    {
        try
        {
            await work(this);
        }
        catch (Exception failure)
            when (!connection.IsEmbedded
                && failure
                    is OperationCanceledException
                        or IOException
                        or RpcException { StatusCode: StatusCode.Unavailable }
            )
        {
            string where = $"{id} --server {connection.Address!.GetLeftPart(UriPartial.Authority)}";
            await Console.Error.WriteLineAsync(
                $"The job stays with the server.\n  To pick it up again: pricinggrid job results {where} --out FILE\n  To stop it:          pricinggrid job cancel {where}"
            );
            throw;
        }
    }

    /// <summary>Shows the job's progress until it ends, and then its warnings.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        IAsyncEnumerable<WatchJobResponse> updates = ResumedAsync(
            () => jobs.WatchJob(new WatchJobRequest { Id = id }, cancellationToken: cancellation),
            cancellation
        );
        TextTable.Warn((await JobProgress.ShowAsync(updates.Select(update => update.Job))).Warnings);
    }

    /// <summary>Every row, in order and once.</summary>
    public async IAsyncEnumerable<ResultBlock> ResultsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        long offset = 0;
        await foreach (
            StreamResultsResponse next in ResumedAsync(
                () =>
                    jobs.StreamResults(
                        new StreamResultsRequest { Id = id, Offset = offset },
                        cancellationToken: cancellation
                    ),
                cancellation
            )
        )
        {
            offset += next.Block.RowCount;
            yield return next.Block;
        }
    }

    public async Task<JobSummary> SummaryAsync(CancellationToken cancellation)
    {
        for (; ; await PauseAsync(cancellation))
        {
            try
            {
                return (
                    await jobs.GetJobSummaryAsync(new GetJobSummaryRequest { Id = id }, cancellationToken: cancellation)
                ).Summary;
            }
            catch (Exception failure) when (MayPass(failure, cancellation))
            {
                continue;
            }
        }
    }

    private async Task PauseAsync(CancellationToken cancellation)
    {
        if (Interlocked.CompareExchange(ref downSince, Stopwatch.GetTimestamp(), 0) == 0)
            await Console.Error.WriteLineAsync(
                $"The service does not answer; trying again for up to {LongestOutage.TotalMinutes} minutes."
            );
        await Task.Delay(TryAgain, cancellation);
    }

    /// <summary>A call that meets a connection as it is torn down ends as cancelled, though nobody asked for that.</summary>
    private bool MayPass(Exception failure, CancellationToken cancellation) =>
        !connection.IsEmbedded
        && !cancellation.IsCancellationRequested
        && (downSince is not (> 0 and var since) || Stopwatch.GetElapsedTime(since) < LongestOutage)
        && failure
            is OperationCanceledException
                or RpcException
                {
                    Status: { StatusCode: StatusCode.Unavailable or StatusCode.Cancelled }
                        or { DebugException: IOException or HttpRequestException },
                };

    private async IAsyncEnumerable<T> ResumedAsync<T>(
        Func<AsyncServerStreamingCall<T>> open,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        for (; ; await PauseAsync(cancellation))
        {
            using AsyncServerStreamingCall<T> call = open();
            while (true)
            {
                try
                {
                    if (!await call.ResponseStream.MoveNext(cancellation))
                        yield break;
                }
                catch (Exception failure) when (MayPass(failure, cancellation))
                {
                    break;
                }

                downSince = 0;
                yield return call.ResponseStream.Current;
            }
        }
    }
}
