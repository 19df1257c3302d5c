using Npgsql;

namespace PricingGrid.SystemTests;

/// <summary>A real server that a test can stop and start again at the same address, with its data kept.</summary>
internal interface IDaemon : IAsyncDisposable
{
    /// <summary>An AMQP URL or a connection string, with TLS if the server has it.</summary>
    string Address { get; }

    /// <summary>The same without TLS.</summary>
    string PlainAddress { get; }

    Task StartAsync();

    Task StopAsync();
}

/// <summary>
/// RabbitMQ, PostgreSQL and PgBouncer, each started when first needed. The tests run once, on the hardest setting that the
/// machine has: after <c>.ci/install</c>, that is RabbitMQ 4, a pooler in transaction mode, and TLS 1.3 to both.
/// Docker stands in for a missing program, without TLS or a pooler. With neither, the test is skipped; in CI it fails.
/// </summary>
public sealed class Infrastructure : IAsyncDisposable
{
    private readonly Lazy<Task<IDaemon>> broker = new(StartBrokerAsync);
    private readonly Lazy<Task<IDaemon>> database = new(StartDatabaseAsync);
    private readonly Lazy<Task<IDaemon?>> pooler;

    public Infrastructure() => pooler = new(StartPoolerAsync);

    internal Task<IDaemon> BrokerAsync() => broker.Value;

    internal Task<IDaemon> DatabaseAsync() => database.Value;

    /// <summary>PgBouncer, for a test that has no meaning without it.</summary>
    internal async Task<IDaemon> PoolerAsync() =>
        Require(await pooler.Value, "Debian's pgbouncer and postgresql packages");

    /// <summary>The broker, for a test of its TLS or its users' rights.</summary>
    internal async Task<LocalRabbitMq> LocalBrokerAsync() =>
        Require(await BrokerAsync() as LocalRabbitMq, "the RabbitMQ that .ci/install installs");

    /// <summary>The connection string of a new, empty database, with no pooler between.</summary>
    public async Task<string> NewDatabaseAsync() =>
        $"{(await DatabaseAsync()).Address};Database={await CreateDatabaseAsync()}";

    /// <summary>The connection string of a new, empty database, through the pooler if there is one.</summary>
    public async Task<string> NewPooledDatabaseAsync()
    {
        IDaemon front = await pooler.Value ?? await DatabaseAsync();
        return $"{front.Address};Database={await CreateDatabaseAsync()}";
    }

    /// <summary>The flags that join a process to the broker and to a new database. Tests that use them share one queue, so they must not overlap.</summary>
    public async Task<string[]> NewClusterAsync() =>
        ["--broker", (await BrokerAsync()).Address, "--database", await NewPooledDatabaseAsync()];

    /// <summary>The same with no TLS and no pooler, for a benchmark.</summary>
    public async Task<string[]> NewPlainClusterAsync()
    {
        string connectionString = $"{(await DatabaseAsync()).PlainAddress};Database={await CreateDatabaseAsync()}";
        return ["--broker", (await BrokerAsync()).PlainAddress, "--database", connectionString];
    }

    /// <summary>Opens a connection of the test's own, which no pool keeps open afterwards.</summary>
    internal static async Task<NpgsqlConnection> ConnectAsync(string connectionString)
    {
        var connection = new NpgsqlConnection($"{connectionString};Pooling=false;GSS Encryption Mode=Disable");
        await connection.OpenAsync(Token);
        return connection;
    }

    internal static T Require<T>(T? program, string need)
        where T : class
    {
        string reason = $"This test needs {need}.";
        Assert.False(program is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Assert.SkipWhen(program is null, reason);
        return program!;
    }

    public async ValueTask DisposeAsync()
    {
        if (
            pooler is { IsValueCreated: true, Value.IsCompletedSuccessfully: true }
            && await pooler.Value is { } running
        )
            await running.DisposeAsync();
        foreach (Lazy<Task<IDaemon>> daemon in new[] { broker, database })
        {
            if (daemon is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
                await (await daemon.Value).DisposeAsync();
        }
    }

    private static async Task<IDaemon> StartBrokerAsync()
    {
        IDaemon? found = LocalRabbitMq.Find() ?? (await Containers.CanRunAsync() ? Containers.RabbitMq() : null);
        return await StartAsync(Require(found, "Docker, or the RabbitMQ that .ci/install installs"));
    }

    private static async Task<IDaemon> StartDatabaseAsync()
    {
        IDaemon? found = LocalPostgres.Find() ?? (await Containers.CanRunAsync() ? Containers.Postgres() : null);
        return await StartAsync(Require(found, "Docker, or Debian's postgresql package"));
    }

    private static async Task<IDaemon> StartAsync(IDaemon daemon)
    {
        try
        {
            await daemon.StartAsync();
            return daemon;
        }
        catch
        {
            await daemon.DisposeAsync();
            throw;
        }
    }

    private async Task<IDaemon?> StartPoolerAsync() =>
        LocalPgBouncer.Find(await DatabaseAsync()) is { } found ? await StartAsync(found) : null;

    private async Task<string> CreateDatabaseAsync()
    {
        string name = $"test_{Guid.NewGuid():N}";
        await using NpgsqlConnection connection = await ConnectAsync((await DatabaseAsync()).Address);
        await using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection);
        await create.ExecuteNonQueryAsync(Token);
        return name;
    }
}
