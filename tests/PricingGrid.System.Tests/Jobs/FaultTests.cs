using System.Text.RegularExpressions;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Storage;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace PricingGrid.SystemTests;

/// <summary>Whatever is killed, restarted or repeated, a job ends by itself with the bytes of an undisturbed embedded run.</summary>
[Collection("The broker's queue")]
public sealed class FaultTests(Infrastructure infrastructure, SharedServer embedded) : IAsyncLifetime
{
    private const string Queue = "pricinggrid.chunks";

    private static readonly PoolRequest Simulation = Message<PoolRequest>(
        $$"""{ "quote": {{PaperQuote}}, "lives": 200, "mortalityVolatility": 0.1, "paths": 20000, "seed": 3 }"""
    );

    private static string? undisturbed;
    private static (string Rows, string Totals)? undisturbedValuation;

    private readonly List<IAsyncDisposable> started = [];
    private string[] cluster = [];
    private int leaseSeconds = 2;
    private Job? valuation;

    public async ValueTask InitializeAsync()
    {
        cluster = await infrastructure.NewClusterAsync();
        undisturbed ??= await embedded.Server.CsvAsync(await embedded.Server.SubmitAsync(Books.Slow()));
        undisturbedValuation ??= await ValuedAsync(
            embedded.Server,
            await embedded.Server.SubmitAsync(Books.SlowInForce())
        );
    }

    public async ValueTask DisposeAsync()
    {
        foreach (IAsyncDisposable each in started)
            await each.DisposeAsync();
    }

    [Fact(Explicit = true)]
    public async Task The_broker_hands_on_the_chunk_of_a_killed_worker_and_a_stopped_worker_finishes_its_own()
    {
        // So long that only the broker can bring the chunk back.
        leaseSeconds = 3600;
        Tenant.Current = Tenant.Default;
        using var database = new PostgresDatabase(cluster[^1]);
        Sweep sweep = Grid(ages: 300, forces: 100, Measure.MaxLoading);
        Server gateway = await GatewayAsync();
        Job job = await new JobStore(database).AddAsync(
            new NewJob(JobStore.NewId(), new() { Sweep = sweep }, "", Rows: 30_000, RowsPerChunk: 30_000, []),
            10,
            Token
        );
        Task UntilBegunAsync(int times) =>
            UntilAsync(async () =>
                (await new ChunkStore(database).FindAsync(new(job.Id, 0), Token))!.Attempts == times
            );

        Child killed = Worker();
        await UntilBegunAsync(times: 1);
        await killed.StopAsync("KILL");
        Assert.Equal(0, (await gateway.GetAsync(job)).Done);

        Child stopped = Worker();
        await UntilBegunAsync(times: 2);
        Assert.Equal(0, await stopped.StopAsync("TERM"));
        Assert.Equal(JobState.Succeeded, (await gateway.GetAsync(job)).State);
        Assert.Equal(
            await embedded.Server.CsvAsync(await embedded.Server.SubmitAsync(sweep)),
            await gateway.CsvAsync(job)
        );
    }

    [Fact(Explicit = true)]
    public async Task Jobs_that_a_killed_worker_began_are_finished_by_another()
    {
        Server gateway = await GatewayAsync();
        (Job book, Child killed) = await HalfDoneAsync(gateway);

        await killed.StopAsync("KILL");
        Worker(seats: 2);

        Assert.Equal(undisturbed, await gateway.CsvAsync(book));
        await AssertValuationIsUndisturbedAsync(gateway);
    }

    [Fact(Explicit = true)]
    public async Task A_job_and_the_command_that_follows_it_outlive_their_gateway()
    {
        using var folder = new TempFolder();
        string[] serve = ["serve", "--port", "0", "--grpc-port", $"{Loopback.FreePort()}", .. Flags];
        Server gateway = Keep(await Server.OfAsync(Child.PricingGrid(serve)));
        (Job job, Child worker) = await HalfDoneAsync(gateway);
        Child command = Keep(
            Child.PricingGrid(["job", "results", job.Id, "--server", gateway.GrpcAddress, "--out", folder["out.csv"]])
        );
        await command.UntilAsync(() => Task.FromResult(new DirectoryInfo(folder.Path).GetFiles() is [{ Length: > 0 }]));

        await gateway.Process.StopAsync("KILL");
        await worker.SignalAsync("CONT");
        Server restarted = Keep(await Server.OfAsync(Child.PricingGrid(serve)));

        Assert.True(await command.ExitCodeAsync() == 0, command.Errors);
        Assert.Equal(undisturbed, await File.ReadAllTextAsync(folder["out.csv"], Token));
        await AssertValuationIsUndisturbedAsync(restarted);
    }

    [Fact(Explicit = true)]
    public async Task Jobs_outlive_a_restart_of_the_broker_and_are_taken_while_it_is_down()
    {
        Server gateway = await GatewayAsync();
        (Job book, Child worker) = await HalfDoneAsync(gateway);
        Job simulation = await SubmitSimulationAsync(gateway);
        Job? submitted = null;
        await WhileStoppedAsync(await infrastructure.BrokerAsync(), async () =>
        {
            await worker.SignalAsync("CONT");
            submitted = await gateway.SubmitAsync(Books.Slow());
        });

        Assert.Equal(undisturbed, await gateway.CsvAsync(book));
        Assert.Equal(undisturbed, await gateway.CsvAsync(submitted!));
        await AssertSimulationIsUndisturbedAsync(gateway, simulation);
        await AssertValuationIsUndisturbedAsync(gateway);
        await Keep(await Amqp.ConnectAsync(infrastructure)).UntilConsumedAsync("pricinggrid.jobs");
    }

    [Theory(Explicit = true)]
    [InlineData("database")]
    [InlineData("pooler")]
    public async Task Jobs_outlive_a_restart_of_the(string server)
    {
        IDaemon restarted =
            server == "pooler" ? await infrastructure.PoolerAsync() : await infrastructure.DatabaseAsync();
        Server gateway = await GatewayAsync();
        (Job book, Child worker) = await HalfDoneAsync(gateway);
        Job simulation = await SubmitSimulationAsync(gateway);
        await WhileStoppedAsync(restarted, async () =>
        {
            await worker.SignalAsync("CONT");
            RpcException failure = await Assert.ThrowsAsync<RpcException>(() => gateway.GetAsync(book));
            Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        });

        await UntilAsync(async () => (await gateway.Http.GetAsync("/readyz", Token)).IsSuccessStatusCode);
        Assert.Equal(undisturbed, await gateway.CsvAsync(book));
        await AssertSimulationIsUndisturbedAsync(gateway, simulation);
        await AssertValuationIsUndisturbedAsync(gateway);
    }

    [Fact(Explicit = true)]
    public async Task A_job_outlives_a_purge_of_the_queue()
    {
        Amqp broker = Keep(await Amqp.ConnectAsync(infrastructure));
        Server gateway = await GatewayAsync();
        (Job job, Child worker) = await HalfDoneAsync(gateway);

        await UntilAsync(async () => await broker.Channel.QueuePurgeAsync(Queue, Token) > 0);
        await worker.SignalAsync("CONT");

        Assert.Equal(undisturbed, await gateway.CsvAsync(job));
        await AssertValuationIsUndisturbedAsync(gateway);
    }

    [Fact(Explicit = true)]
    public async Task Two_gateways_start_together_and_every_message_delivered_twice_is_stored_once()
    {
        Server[] gateways = await Task.WhenAll(Server.StartAsync(Flags), Server.StartAsync(Flags));
        started.AddRange(gateways);
        Child worker = Worker(seats: 2);
        Amqp broker = Keep(await Amqp.ConnectAsync(infrastructure));
        await broker.UntilConsumedAsync(Queue);

        // A second queue on the chunks' exchange gets a copy of each message, which is passed on to the workers too.
        int copies = 0;
        string tap = await broker.NewQueueAsync();
        var copier = new AsyncEventingBasicConsumer(broker.Channel);
        copier.ReceivedAsync += async (_, message) =>
        {
            await broker.Channel.BasicPublishAsync(
                "",
                Queue,
                mandatory: true,
                new BasicProperties(message.BasicProperties),
                message.Body
            );
            copies++;
        };
        await broker.Channel.QueueBindAsync(tap, exchange: Queue, "", cancellationToken: Token);
        await broker.Channel.BasicConsumeAsync(tap, autoAck: true, copier, Token);

        Job job = await gateways[0].SubmitAsync(Books.Slow());
        Assert.Equal(undisturbed, await gateways[1].CsvAsync(job));
        await UntilAsync(() => Task.FromResult(copies >= 40));
        await worker.StopAsync("TERM");
        Assert.Equal(40, Regex.Count(worker.Errors, $"Job {job.Id}: stored"));
    }

    [Fact(Explicit = true)]
    public async Task A_chunk_that_always_throws_or_always_loses_its_worker_fails_its_job_alone()
    {
        Tenant.Current = Tenant.Default;
        using var database = new PostgresDatabase(cluster[^1]);
        async Task<Job> WithUnreadableInputAsync()
        {
            var job = new NewJob(
                JobStore.NewId(),
                new() { Bulk = new() { Basis = Message<Basis>(Books.PaperBasis) } },
                "",
                Rows: 9,
                RowsPerChunk: null,
                []
            );
            await new InputStore(database).AddAsync(new(job.Id, 0), rows: 9, [0], Token);
            return await new JobStore(database).AddAsync(job, 10, Token);
        }

        (Job throwing, Job killing) = (await WithUnreadableInputAsync(), await WithUnreadableInputAsync());
        for (int deaths = 0; deaths < 6; deaths++)
            await new ChunkStore(database).BeginAsync(new(killing.Id, 0), takesOver: true, TimeSpan.Zero, Token);
        Server gateway = await GatewayAsync("--workers", "2");

        Assert.Equal(undisturbed, await gateway.CsvAsync(await gateway.SubmitAsync(Books.Slow())));
        (throwing, killing) = (await gateway.WaitAsync(throwing), await gateway.WaitAsync(killing));
        Assert.Equal((JobState.Failed, JobState.Failed), (throwing.State, killing.State));
        Assert.StartsWith("Rows 1 to 9 failed 3 times: The book's stored rows are damaged.", throwing.Error);
        Assert.StartsWith("Rows 1 to 9 lost their worker 6 times.", killing.Error);
    }

    [Fact(Explicit = true)]
    public async Task A_small_job_passes_a_large_one_and_a_cancelled_job_gives_up_its_worker_in_mid_chunk()
    {
        Tenant.Current = Tenant.Default;
        using var database = new PostgresDatabase(cluster[^1]);
        Server gateway = await GatewayAsync("--workers", "1");
        Sweep slow = Grid(ages: 10_000, forces: 1000, Measure.MaxLoading, Measure.RiskMargin);
        Job large = await gateway.SubmitAsync(slow);
        await gateway.CsvAsync(await gateway.SubmitAsync(Grid(ages: 2, forces: 2)));
        Assert.Equal(JobState.Running, (await gateway.GetAsync(large)).State);
        large = (await gateway.Jobs.CancelJobAsync(new() { Id = large.Id }, cancellationToken: Token)).Job;
        await gateway.CsvAsync(await gateway.SubmitAsync(Grid(ages: 2, forces: 2)));

        // As one chunk, the same work holds the only worker.
        Job hog = await new JobStore(database).AddAsync(
            new NewJob(JobStore.NewId(), new() { Sweep = slow }, "", Rows: 3_000_000, RowsPerChunk: 3_000_000, []),
            10,
            Token
        );
        await UntilAsync(async () => (await gateway.GetAsync(hog)).State == JobState.Running);
        await gateway.Jobs.CancelJobAsync(new() { Id = hog.Id }, cancellationToken: Token);

        await gateway.CsvAsync(await gateway.SubmitAsync(Grid(ages: 2, forces: 2)));
        Assert.Equal(JobState.Cancelled, large.State);
        Assert.Equal(large, await gateway.GetAsync(large));
    }

    private string[] Flags => [.. cluster, "--lease-seconds", $"{leaseSeconds}", "--window", "4"];

    private static async Task WhileStoppedAsync(IDaemon daemon, Func<Task> meanwhile)
    {
        await daemon.StopAsync();
        try
        {
            await meanwhile();
        }
        finally
        {
            await daemon.StartAsync();
        }
    }

    private static async Task<Job> SubmitSimulationAsync(Server gateway) =>
        (await gateway.Jobs.SubmitJobAsync(new() { Pool = Simulation }, cancellationToken: Token)).Job;

    /// <summary>A valuation's results and its summary, as the bytes that a caller gets.</summary>
    private static async Task<(string Rows, string Totals)> ValuedAsync(Server gateway, Job job) =>
        (await gateway.CsvAsync(job), await gateway.Http.GetStringAsync($"/v1/jobs/{job.Id}/summary", Token));

    private async Task AssertValuationIsUndisturbedAsync(Server gateway) =>
        Assert.Equal(undisturbedValuation, await ValuedAsync(gateway, valuation!));

    private async Task AssertSimulationIsUndisturbedAsync(Server gateway, Job simulation)
    {
        await gateway.WaitAsync(simulation);
        GetJobSummaryResponse answer = await gateway.Jobs.GetJobSummaryAsync(
            new() { Id = simulation.Id },
            cancellationToken: Token
        );
        var risks = new RiskService.RiskServiceClient(embedded.Server.Channel);
        Assert.Equal(await risks.PoolAsync(Simulation, cancellationToken: Token), answer.Summary.Pool);
    }

    private T Keep<T>(T running)
        where T : IAsyncDisposable
    {
        started.Add(running);
        return running;
    }

    private async Task<Server> GatewayAsync(params string[] more) => Keep(await Server.StartAsync([.. Flags, .. more]));

    private Child Worker(int seats = 1) =>
        Keep(Child.PricingGrid(["worker", .. cluster, "--lease-seconds", $"{leaseSeconds}", "--workers", $"{seats}"]));

    /// <summary>A job that is begun and cannot end, because its only worker is frozen until it is sent CONT. The worker has begun a valuation too.</summary>
    private async Task<(Job Job, Child Worker)> HalfDoneAsync(Server gateway)
    {
        // Both are stored before the worker starts, so that it takes their chunks in turn.
        Job job = await gateway.SubmitAsync(Books.Slow());
        valuation = await gateway.SubmitAsync(Books.SlowInForce());
        Child worker = Worker();
        await worker.UntilItPrintsAsync($"Job {valuation.Id}: stored 128 rows from row 0.");
        await worker.UntilItPrintsAsync($"Job {job.Id}: stored 128 rows from row 0.");
        await worker.SignalAsync("STOP");
        Assert.Equal(JobState.Running, (await gateway.GetAsync(job)).State);
        return (job, worker);
    }
}
