using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace PricingGrid.Cli;

internal sealed class JobCommand : Command
{
    private const int JobsListedByDefault = 50;

    private readonly Argument<string> id = new("ID") { Description = "The job's id." };
    private readonly Option<JobState> state;
    private readonly Option<int?> limit;
    private readonly Option<string?> output = new("--out")
    {
        HelpName = "FILE",
        Description = "A .csv, .xlsx or .parquet file. Default: CSV on standard output.",
    };

    public JobCommand()
        : base("job", "List, follow and stop jobs.")
    {
        var list = new Flags(new Command("list", "List jobs, newest first."));
        state = list.Choice<JobState>("--state", "state", "Only jobs in this state.");
        limit = list.Whole("--limit", "-", $"The most jobs to list. Default: {JobsListedByDefault}.");
        Connection.AddVerb(this, list.Command, ListAsync);
        Connection.AddVerb(this, new("show", "Print a job, and its summary once it has succeeded.") { id }, ShowAsync);
        Connection.AddVerb(
            this,
            new("results", "Wait for a job and write its rows. Without --server, run what is left of it.")
            {
                id,
                output,
                Settings.Workers.Option,
            },
            ResultsAsync,
            runsJobs: true
        );
        Connection.AddVerb(this, new("cancel", "Stop a job.") { id }, CancelAsync);
        Connection.AddVerb(this, new("delete", "Remove a job and its results.") { id }, DeleteAsync);
    }

    private static JobService.JobServiceClient Client(Connection connection) => new(connection.Channel);

    private static string Word(JobState state) => $"{state}".ToLowerInvariant();

    private static string Time(Timestamp? time) => time is null ? "" : $"{time.ToDateTime():u}";

    private async Task ListAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        int most = line.GetValue(limit) ?? JobsListedByDefault;
        if (most < 1)
            throw new BadRequestException(limit.Name, "It must be at least 1.");

        var request = new ListJobsRequest { State = line.GetValue(state) };
        List<Job> jobs = [];
        do
        {
            request.PageSize = most - jobs.Count;
            ListJobsResponse page = await Client(connection).ListJobsAsync(request, cancellationToken: cancellation);
            jobs.AddRange(page.Jobs);
            request.PageToken = page.NextPageToken;
        } while (request.PageToken.Length > 0 && jobs.Count < most);

        TextTable.Print(
            ["id", "state", ">done", ">total", "created", "request id", "name"],
            jobs.Select(
                string[] (job) =>
                    [
                        job.Id,
                        Word(job.State),
                        $"{job.Done:N0}",
                        $"{job.Total:N0}",
                        Time(job.CreateTime),
                        job.RequestId,
                        job.Name,
                    ]
            )
        );
        if (request.PageToken.Length > 0)
            await Console.Error.WriteLineAsync($"There are older jobs; raise {limit.Name} to see them.");
    }

    private async Task ShowAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        Job job = await GetAsync(line, connection, cancellation);
        (string Name, string Value)[] facts =
        [
            ("id", job.Id),
            ("name", job.Name),
            ("request id", job.RequestId),
            ("state", Word(job.State)),
            ("done", $"{job.Done:N0} of {job.Total:N0}"),
            ("created", Time(job.CreateTime)),
            ("started", Time(job.StartTime)),
            ("ended", Time(job.EndTime)),
            ("error", job.Error),
            .. job.EngineVersions.Select(version => ("engine", version)),
            .. job.Warnings.Select(warning => ("warning", warning)),
        ];
        foreach ((string name, string value) in facts.Where(fact => fact.Value.Length > 0))
            Console.WriteLine($"{name, -12}{TextTable.Plain(value)}");
        try
        {
            JobSummary summary = await new FollowedJob(connection, job.Id).SummaryAsync(cancellation);
            Console.WriteLine(summary.Book is { } totals ? BulkCommand.Describe(totals) : JsonOutput.Format(summary));
        }
        catch (RpcException none) when (none.StatusCode == StatusCode.FailedPrecondition)
        {
            // The job has not succeeded, or is a sweep.
        }
    }

    private async Task ResultsAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        // A server that was never there is reported at once; only one that goes away is waited for.
        Job job = await GetAsync(line, connection, cancellation);
        await using var target = new ResultOutput(line.GetValue(output) ?? Files.Standard);
        await new FollowedJob(connection, job.Id).FollowAsync(followed => target.WriteAsync(followed, cancellation));
    }

    private async Task CancelAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        var request = new CancelJobRequest { Id = line.GetRequiredValue(id) };
        Job job = (await Client(connection).CancelJobAsync(request, cancellationToken: cancellation)).Job;
        Console.WriteLine(
            job.State == JobState.Cancelled
                ? $"Job {job.Id} is cancelled."
                : $"Job {job.Id} had already {Word(job.State)}."
        );
    }

    private async Task DeleteAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        var request = new DeleteJobRequest { Id = line.GetRequiredValue(id) };
        await Client(connection).DeleteJobAsync(request, cancellationToken: cancellation);
        Console.WriteLine($"Job {request.Id} is deleted.");
    }

    private async Task<Job> GetAsync(ParseResult line, Connection connection, CancellationToken cancellation) =>
        (
            await Client(connection)
                .GetJobAsync(new GetJobRequest { Id = line.GetRequiredValue(id) }, cancellationToken: cancellation)
        ).Job;
}
