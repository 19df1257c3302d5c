using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace PricingGrid.Cli;

internal sealed class JobCommand : Command
{
    private const int JobsListedByDefault = 50;

    private static readonly JsonFormatter Json = new(
        JsonFormatter.Settings.Default.WithFormatDefaultValues(true).WithIndentation()
    );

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
        AddVerb(list.Command, ListAsync);
        AddVerb(new("show", "Print a job, and its summary once it has succeeded.") { id }, ShowAsync);
        AddVerb(
            new("results", "Wait for a job and write its rows. Without --server, run what is left of it.")
            {
                id,
                output,
                Settings.Workers.Option,
            },
            ResultsAsync,
            runsJobs: true
        );
        AddVerb(new("cancel", "Stop a job.") { id }, async (line, connection, cancellation) =>
        {
            Job job = (
                await Client(connection)
                    .CancelJobAsync(
                        new CancelJobRequest { Id = line.GetRequiredValue(id) },
                        cancellationToken: cancellation
                    )
            ).Job;
            Console.WriteLine(
                job.State == JobState.Cancelled
                    ? $"Job {job.Id} is cancelled."
                    : $"Job {job.Id} had already {Word(job.State)}."
            );
        });
        AddVerb(new("delete", "Remove a job and its results.") { id }, async (line, connection, cancellation) =>
        {
            await Client(connection)
                .DeleteJobAsync(
                    new DeleteJobRequest { Id = line.GetRequiredValue(id) },
                    cancellationToken: cancellation
                );
            Console.WriteLine($"Job {line.GetRequiredValue(id)} is deleted.");
        });
    }

    private static JobService.JobServiceClient Client(Connection connection) => new(connection.Channel);

    private static string Word(JobState state) => $"{state}".ToLowerInvariant();

    private static string Time(Timestamp? time) => time is null ? "" : $"{time.ToDateTime():u}";

    private void AddVerb(
        Command verb,
        Func<ParseResult, Connection, CancellationToken, Task> run,
        bool runsJobs = false
    )
    {
        Connection.AddOptions(verb);
        verb.SetAction(
            async (line, cancellation) =>
            {
                await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs);
                await run(line, connection, cancellation);
            }
        );
        Add(verb);
    }

    private async Task ListAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        int most = (line.GetValue(limit) ?? JobsListedByDefault) is > 0 and var given
            ? given
            : throw new BadRequestException(limit.Name, "It must be at least 1.");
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
            Console.WriteLine(summary.Book is { } totals ? BulkCommand.Describe(totals) : Json.Format(summary));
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

    private async Task<Job> GetAsync(ParseResult line, Connection connection, CancellationToken cancellation) =>
        (
            await Client(connection)
                .GetJobAsync(new GetJobRequest { Id = line.GetRequiredValue(id) }, cancellationToken: cancellation)
        ).Job;
}
