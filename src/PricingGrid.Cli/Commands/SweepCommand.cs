using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class SweepCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "A sweep as JSON; - for standard input." };
    private readonly Option<string?> output = new("--out") { HelpName = "FILE", Description = "Write every cell, as .csv, .xlsx or .parquet; - for CSV on standard output. Default: print a summary." };

    public SweepCommand() : base("sweep", "Price one quote over a grid of parameters.")
    {
        Add(file);
        Add(output);
        Add(Settings.Workers.Option);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Sweep sweep = StrictJson.Parse<Sweep>(Files.Read(line.GetRequiredValue(file)));
        await using ResultOutput? target = line.GetValue(output) is { } path ? new ResultOutput(path) : null;
        await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);
        Job submitted = (await new JobService.JobServiceClient(connection.Channel).SubmitJobAsync(new SubmitJobRequest { Sweep = sweep }, cancellationToken: cancellation)).Job;
        await FollowedJob.RunAsync(connection, submitted, job => target?.WriteAsync(job, cancellation) ?? PrintSummaryAsync(sweep, job, submitted.Total, cancellation));
    }

    private static async Task PrintSummaryAsync(Sweep sweep, FollowedJob job, long cells, CancellationToken cancellation)
    {
        await job.WaitAsync(cancellation);
        var summary = new SweepSummary(sweep);
        await foreach (ResultBlock block in job.ResultsAsync(cancellation))
            summary.Add(block, cells);
        summary.Print();
    }
}
