using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PricingGrid.Api;
using PricingGrid.Engine;
using PricingGrid.Jobs;
using PricingGrid.Storage;
using PricingGrid.SystemTests;

namespace PricingGrid.Benchmarks;

/// <summary>
/// One job on more worker slots than the machine has cores, through RabbitMQ and PostgreSQL. The gateway is the installed tool.
/// The workers are the product's own, each with its connections, but run in this process on a plan whose chunks sleep.
/// </summary>
internal static class Slots
{
    private const int Workers = 8;
    private const int SlotsOfEach = 25;
    private const int AllSlots = Workers * SlotsOfEach;
    private const int ChunksForEachSlot = 35;

    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        await using var infrastructure = new Infrastructure();
        string[] cluster = await infrastructure.NewPlainClusterAsync();
        using Served gateway = await Served.StartAsync(["--workers", "0", .. cluster]);
        using var database = new PostgresDatabase(cluster[^1]);
        var plan = new SleepingPlan();
        IHost[] workers = [.. Enumerable.Range(0, Workers).Select(_ => NewWorker(cluster[1], cluster[^1], plan))];
        try
        {
            await Task.WhenAll(workers.Select(worker => worker.StartAsync()));

            // The first job opens the connections and compiles the code.
            await RunJobAsync(gateway, database, plan, chunks: 3 * AllSlots);
            double seconds = await RunJobAsync(gateway, database, plan, chunks: ChunksForEachSlot * AllSlots);
            yield return Row.AtLeast(
                0.9,
                $"one job on {AllSlots} worker slots whose chunks sleep, against slots that are never idle",
                (seconds, plan.SecondsSlept / AllSlots)
            );
        }
        finally
        {
            await Task.WhenAll(workers.Select(worker => worker.StopAsync()));
            foreach (IHost worker in workers)
                worker.Dispose();
        }
    }

    private static IHost NewWorker(string broker, string database, JobPlan plan)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder
            .Services.AddSingleton<Database>(_ => new PostgresDatabase($"{database};Maximum Pool Size=4"))
            .AddSingleton<JobStore>()
            .AddSingleton<ChunkStore>()
            .AddSingleton<JobChangeSignal>()
            .AddBus(new JobSettings(BrokerAddress.Parse(broker), SlotsOfEach, Window: 1, TimeSpan.FromSeconds(30)))
            .AddSingleton<PlanLoader>((_, _) => Task.FromResult(plan));
        return builder.Build();
    }

    /// <summary>The seconds from before the job is stored until a caller who watches it learns of its end.</summary>
    private static async Task<double> RunJobAsync(Served gateway, Database database, SleepingPlan plan, int chunks)
    {
        Tenant.Current = Tenant.Default;
        plan.Reset();
        var clock = Stopwatch.StartNew();
        var added = new NewJob(JobStore.NewId(), new(), "", Rows: chunks, RowsPerChunk: 1, []);
        await new JobStore(database).AddAsync(added, maxBacklog: 1, CancellationToken.None);
        await gateway.UntilSucceededAsync(added.Id);
        double seconds = clock.Elapsed.TotalSeconds;

        // A chunk that ran twice would count as busy time.
        const string CountResults = "SELECT COUNT(*) FROM results WHERE job_id = @Id";
        long stored = await database.QueryValueAsync<long>(CountResults, new { added.Id }, CancellationToken.None);
        if (stored != chunks || plan.Runs != chunks)
            throw new InvalidOperationException("Not every chunk was run and stored exactly once.");
        return seconds;
    }
}
