using System.Runtime.CompilerServices;
using Grpc.Core;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class SweepCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "A sweep as JSON; - for standard input." };
    private readonly Option<string?> output = new("--out") { HelpName = "FILE", Description = "Write every cell as CSV; - for standard output. Default: print a summary." };

    public SweepCommand() : base("sweep", "Price one quote over a grid of parameters.")
    {
        Add(file);
        Add(output);
        Add(Settings.Workers.Option);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    public static async IAsyncEnumerable<ResultBlock> ResultsAsync(JobService.JobServiceClient jobs, string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using AsyncServerStreamingCall<StreamResultsResponse> call = jobs.StreamResults(new StreamResultsRequest { Id = id }, cancellationToken: cancellation);
        await foreach (StreamResultsResponse response in call.ResponseStream.ReadAllAsync(cancellation))
            yield return response.Block;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Sweep sweep = StrictJson.Parse<Sweep>(Files.Read(line.GetRequiredValue(file)));
        await using OutputFile? target = line.GetValue(output) is { } path ? new OutputFile(path) : null;
        await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);
        var jobs = new JobService.JobServiceClient(connection.Channel);
        Job job = (await jobs.SubmitJobAsync(new SubmitJobRequest { Sweep = sweep }, cancellationToken: cancellation)).Job;
        await Console.Error.WriteLineAsync($"Job {job.Id}");
        try
        {
            job = await JobProgress.WatchAsync(jobs, job, cancellation);
        }
        catch (OperationCanceledException) when (connection.IsEmbedded)
        {
            await jobs.CancelJobAsync(new CancelJobRequest { Id = job.Id }, cancellationToken: CancellationToken.None);
            throw;
        }

        TextTable.Warn(job.Warnings);
        if (target is not null)
        {
            await ResultCsv.WriteAsync(ResultsAsync(jobs, job.Id, cancellation), target.Stream, cancellation);
            await target.CommitAsync();
            return;
        }

        var summary = new SweepSummary(sweep);
        await foreach (ResultBlock block in ResultsAsync(jobs, job.Id, cancellation))
            summary.Add(block, job.Total);
        summary.Print();
    }
}
