using System.CommandLine;
using BenchmarkDotNet.Attributes;
using Grpc.Core;
using PricingGrid.Api.V1;
using PricingGrid.Cli;

namespace PricingGrid.Benchmarks;

/// <summary>The million cells of the viability sweep, on all cores.</summary>
public class SweepBenchmarks
{
    private readonly DirectoryInfo data = Directory.CreateTempSubdirectory("pricinggrid-benchmark-");
    private Connection service = null!;
    private Sweep sweep = null!;

    [GlobalSetup]
    public async Task StartAsync()
    {
        sweep = Sweep.Parser.ParseJson(Gateway.Examples.All.Single(example => example.Name == "viability-sweep").Json);
        service = await Connection.OpenAsync(new RootCommand { new SweepCommand() }.Parse(["sweep", "-", "--data", data.FullName]), CancellationToken.None, runsJobs: true);
        if (Math.Abs(await ThroughTheEmbeddedQueue() / PlainLoop() - 1) > 1e-6)
            throw new InvalidOperationException("The queue and the loop disagree.");
    }

    [GlobalCleanup]
    public async Task StopAsync()
    {
        await service.DisposeAsync();
        data.Delete(recursive: true);
    }

    /// <summary>The library alone, with each contract and basis made once.</summary>
    [Benchmark(Baseline = true)]
    public double PlainLoop()
    {
        static double At(Axis axis, int i) => axis.From + (axis.To - axis.From) * i / (axis.Count - 1);

        var law = new Core.Gompertz(modalAge: 90, dispersion: 10);
        Core.Basis[] bases = [.. Enumerable.Range(0, sweep.Axes[1].Count).Select(i => new Core.Basis(law, Core.Interest.Force(At(sweep.Axes[1], i))) { Loading = 0.15 })];
        double[] prices = new double[sweep.Axes[0].Count * bases.Length];
        Parallel.For(0, sweep.Axes[0].Count, row =>
        {
            var annuity = new Core.Annuity(new Core.Life(At(sweep.Axes[0], row)), Core.Payments.Continuous) { DeathBenefit = new Core.CashRefund() };
            for (int i = 0; i < bases.Length; i++)
                prices[row * bases.Length + i] = Core.Pricer.Price(annuity, bases[i]) is { IsViable: true } price ? price.Value : 0;
        });
        return prices.Sum();
    }

    /// <summary>From submitting the job over gRPC to the last row received, through the bus and SQLite.</summary>
    [Benchmark]
    public async Task<double> ThroughTheEmbeddedQueue()
    {
        var jobs = new JobService.JobServiceClient(service.Channel);
        Job job = (await jobs.SubmitJobAsync(new SubmitJobRequest { Sweep = sweep })).Job;
        using var results = jobs.StreamResults(new StreamResultsRequest { Id = job.Id });
        double total = 0;
        await foreach (StreamResultsResponse response in results.ResponseStream.ReadAllAsync())
            total += response.Block.Columns[^1].Numbers.Sum();
        return total;
    }
}
