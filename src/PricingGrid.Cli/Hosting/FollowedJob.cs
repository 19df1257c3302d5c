using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>A job as a command follows it: what the user is told, and what becomes of the job when the command is interrupted.</summary>
internal sealed class FollowedJob(Connection connection, string id)
{
    private static readonly TimeSpan LongestOutage = TimeSpan.FromMinutes(10);

    private readonly OutageRetry retry = new(connection.IsEmbedded ? TimeSpan.Zero : LongestOutage, AnnounceOutage);
    private readonly JobService.JobServiceClient jobs = new(connection.Channel);

    /// <summary>What <see cref="WaitAsync"/> has told the user.</summary>
    public IReadOnlyList<string> WarningsShown { get; private set; } = [];

    private ResumableJob Resumable => new(jobs, id, retry);

    /// <summary>Announces a job that the command has submitted, and follows it.</summary>
    public static async Task RunAsync(Connection connection, Job submitted, Func<FollowedJob, Task> work)
    {
        await Console.Error.WriteLineAsync($"Job {submitted.Id}");
        ThrowIfStoppedEarlier(connection, submitted);
        try
        {
            await new FollowedJob(connection, submitted.Id).FollowAsync(work);
        }
        catch (Exception failure) when (connection.IsEmbedded && IsInterruption(failure))
        {
            await LeaveEmbeddedJobAsync(connection, submitted);
            throw;
        }
    }

    /// <summary>Leaves a job that the command has submitted with its server. Its id alone goes to standard output.</summary>
    public static void Detach(Connection connection, Job submitted)
    {
        ThrowIfStoppedEarlier(connection, submitted);
        TextTable.Warn(submitted.Warnings);
        SayHowToPickUp(connection, submitted.Id);
        Console.WriteLine(submitted.Id);
    }

    /// <summary>Does a command's work with the job. If that is cut short and the job is remote, it says how to go on.</summary>
    public async Task FollowAsync(Func<FollowedJob, Task> work)
    {
        connection.RunHereIfEmbedded(id);
        try
        {
            await work(this);
        }
        catch (Exception failure) when (!connection.IsEmbedded && LeavesJobRunning(failure))
        {
            SayHowToPickUp(connection, id);
            throw;
        }
    }

    /// <summary>Shows the job's progress until it ends, and then its warnings.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        Job ended = await JobProgress.ShowAsync(Resumable.WatchAsync(cancellation));
        TextTable.Warn(ended.Warnings);
        WarningsShown = ended.Warnings;
    }

    /// <summary>Every row, in order and once.</summary>
    public IAsyncEnumerable<ResultBlock> ResultsAsync(CancellationToken cancellation) =>
        Resumable.ReadResultsAsync(cancellation);

    public Task<JobSummary> SummaryAsync(CancellationToken cancellation) => Resumable.GetSummaryAsync(cancellation);

    /// <summary>What was submitted, with only the first rows of a book.</summary>
    public async Task<SubmitJobRequest> RequestAsync(CancellationToken cancellation)
    {
        AsyncUnaryCall<GetSubmissionResponse> Call() =>
            jobs.GetSubmissionAsync(new GetSubmissionRequest { Id = id }, cancellationToken: cancellation);

        return (await retry.CallAsync(Call, cancellation)).Request;
    }

    /// <summary>The basis and the engine of a job whose rows are done.</summary>
    public async Task<Provenance> ProvenanceAsync(CancellationToken cancellation)
    {
        AsyncUnaryCall<GetJobResponse> Call() =>
            jobs.GetJobAsync(new GetJobRequest { Id = id }, cancellationToken: cancellation);

        Job done = (await retry.CallAsync(Call, cancellation)).Job;
        var provenance = new JobProvenance(new ServiceCatalog(connection.Channel, retry).Catalog);
        return await provenance.DescribeAsync(done, await RequestAsync(cancellation), cancellation);
    }

    private static void SayHowToPickUp(Connection connection, string id)
    {
        string arguments = JobArguments(connection, id);
        Console.Error.WriteLine(
            $"""
            The job stays with the server.
              To pick it up again: pricinggrid job results {arguments} --out FILE
              To stop it:          pricinggrid job cancel {arguments}
            """
        );
    }

    private static bool IsInterruption(Exception failure) =>
        failure is OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled };

    private static bool LeavesJobRunning(Exception failure) =>
        IsInterruption(failure) || failure is IOException or RpcException { StatusCode: StatusCode.Unavailable };

    /// <summary>A job with a request id is kept, since the same command will ask for it again. Nobody will ask for any other.</summary>
    private static async Task LeaveEmbeddedJobAsync(Connection connection, Job job)
    {
        if (job.RequestId.Length > 0)
        {
            await Console.Error.WriteLineAsync("The rows that are done are kept. Run the same command again to go on.");
            return;
        }

        await new JobService.JobServiceClient(connection.Channel).CancelJobAsync(new CancelJobRequest { Id = job.Id });
    }

    /// <summary>A request id always gives the same job, so a command that repeats one cannot mend a job that has ended badly.</summary>
    private static void ThrowIfStoppedEarlier(Connection connection, Job job)
    {
        if (job.RequestId.Length == 0 || job.State is not (JobState.Cancelled or JobState.Failed))
            return;

        string outcome = job.State == JobState.Failed ? $"failed: {job.Error}" : "was cancelled, so it has no results.";
        string reason = $"""
            Job {job.Id} {outcome}
            It has this --request-id. Give another, or free this one: pricinggrid job delete {JobArguments(
                connection,
                job.Id
            )}
            """;
        throw new RpcException(new Status(StatusCode.FailedPrecondition, reason));
    }

    private static string JobArguments(Connection connection, string id) =>
        connection.Address is { } server ? $"{id} --server {server.GetLeftPart(UriPartial.Authority)}" : id;

    private static void AnnounceOutage() =>
        Console.Error.WriteLine(
            $"The service does not answer; trying again for up to {LongestOutage.TotalMinutes} minutes."
        );
}
