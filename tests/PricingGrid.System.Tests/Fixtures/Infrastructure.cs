using Npgsql;

namespace PricingGrid.SystemTests;

/// <summary>A real server that a test can stop and start again at the same address, with its data kept.</summary>
internal interface IDaemon : IAsyncDisposable
{
    /// <summary>An AMQP URL or a connection string.</summary>
    string Address { get; }

    Task StartAsync();

    Task StopAsync();
}

/// <summary>
/// RabbitMQ and PostgreSQL, each started when first needed: in containers where Docker runs, or else from local binaries.
/// With neither, the test is skipped; in CI it fails.
/// </summary>
public sealed class Infrastructure : IAsyncDisposable
{
    private readonly Lazy<Task<IDaemon>> broker = new(() =>
        StartAsync("rabbitmq-server", Containers.RabbitMq, LocalRabbitMq.Find)
    );
    private readonly Lazy<Task<IDaemon>> database = new(() =>
        StartAsync("postgresql", Containers.Postgres, LocalPostgres.Find)
    );

    internal Task<IDaemon> BrokerAsync() => broker.Value;

    internal Task<IDaemon> DatabaseAsync() => database.Value;

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var address = new NpgsqlConnectionStringBuilder((await DatabaseAsync()).Address)
        {
            Pooling = false,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        string name = $"test_{Guid.NewGuid():N}";
        await using (var connection = new NpgsqlConnection(address.ConnectionString))
        {
            await connection.OpenAsync(Token);
            await using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection);
            await create.ExecuteNonQueryAsync(Token);
        }

        return $"{(await DatabaseAsync()).Address};Database={name}";
    }

    /// <summary>The flags that join a process to the broker and to a new database. Tests that use them share one queue, so they must not overlap.</summary>
    public async Task<string[]> NewClusterAsync() =>
        ["--broker", (await BrokerAsync()).Address, "--database", await NewDatabaseAsync()];

    public async ValueTask DisposeAsync()
    {
        foreach (Lazy<Task<IDaemon>> daemon in new[] { broker, database })
        {
            if (daemon is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
                await (await daemon.Value).DisposeAsync();
        }
    }

    private static async Task<IDaemon> StartAsync(string package, Func<IDaemon> container, Func<IDaemon?> local)
    {
        IDaemon? daemon = await Containers.CanRunAsync() ? container() : local();
        string reason = $"This test needs Docker, or Debian's {package} package.";
        Assert.False(daemon is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Assert.SkipWhen(daemon is null, reason);
        try
        {
            await daemon!.StartAsync();
            return daemon;
        }
        catch
        {
            await daemon!.DisposeAsync();
            throw;
        }
    }
}
