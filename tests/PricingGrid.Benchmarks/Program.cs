using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PricingGrid.Benchmarks;

if (args is ["compare", .. var parts])
{
    await Comparison.RunAsync(parts);
    return;
}

if (args is [nameof(Prices)])
{
    await Prices.PrintAsync();
    return;
}

if (args is [nameof(Guarantees)])
{
    Guarantees.PrintTimes();
    return;
}

// In process, so that a run needs no second build of the whole program.
IConfig config = DefaultConfig.Instance.AddJob(
    Job.Default.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false))
        .WithWarmupCount(5)
        .WithIterationCount(10)
        .AsDefault()
);
BenchmarkSwitcher.FromAssembly(typeof(QuoteBenchmarks).Assembly).Run(args, config);
