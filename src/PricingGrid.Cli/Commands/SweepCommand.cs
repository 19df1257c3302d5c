using PricingGrid.Formats;

namespace PricingGrid.Cli;

internal sealed class SweepCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "A sweep as JSON; - for standard input." };
    private readonly Option<string?> output = new("--out")
    {
        HelpName = "FILE",
        Description =
            "Write every cell, as .csv, .xlsx or .parquet; - for CSV on standard output. Default: print a summary.",
    };
    private readonly Option<string?> plot = new("--plot")
    {
        HelpName = "FILE",
        Description = "Draw the sweep, as .svg or .png: lines for one axis, a heat map for two.",
    };
    private readonly Option<string?> plotMeasure = new("--plot-measure")
    {
        HelpName = "NAME",
        Description = "Which of the sweep's measures to draw, as duration. Default: its first.",
    };
    private readonly JobFlags jobFlags;

    public SweepCommand()
        : base("sweep", "Price one quote over a grid of parameters.")
    {
        Add(file);
        Add(output);
        Add(plot);
        Add(plotMeasure);
        jobFlags = new JobFlags(this, output, plot);
        Add(Settings.Workers.Option);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Sweep sweep = StrictJson.Parse<Sweep>(Files.Read(line.GetRequiredValue(file)));
        await using ResultOutput? target = line.GetValue(output) is { } path ? new ResultOutput(path) : null;
        if (line.GetValue(plot) is null && line.GetValue(plotMeasure) is not null)
            throw new BadRequestException("--plot-measure", "It needs --plot.");
        await using PlotOutput? picture = line.GetValue(plot) is { } name
            ? new PlotOutput(name, sweep, line.GetValue(plotMeasure))
            : null;
        await using Connection connection = await Connection.OpenAsync(line, cancellation, runsJobs: true);
        Job submitted = await jobFlags.SubmitAsync(
            line,
            connection,
            new SubmitJobRequest { Sweep = sweep },
            cancellation
        );
        await jobFlags.RunAsync(line, connection, submitted, job =>
            target?.WriteAsync(job, cancellation) ?? PrintSummaryAsync(sweep, job, submitted.Total, cancellation)
        );
        if (picture is not null)
            await picture.WriteAsync(connection, submitted.Id, cancellation);
    }

    private static async Task PrintSummaryAsync(
        Sweep sweep,
        FollowedJob job,
        long cells,
        CancellationToken cancellation
    )
    {
        await job.WaitAsync(cancellation);
        var summary = new SweepSummary(sweep);
        await foreach (ResultBlock block in job.ResultsAsync(cancellation))
            summary.Add(block, cells);
        summary.Print();
    }
}
