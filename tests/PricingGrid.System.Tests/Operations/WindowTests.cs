using Dapper;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

public sealed class WindowTests
{
    [Fact]
    public async Task The_window_keeps_ahead_of_a_growing_fleet_and_the_scalers_query_sees_the_whole_backlog()
    {
        using var data = new TempFolder();
        using var database = new SqliteDatabase(data.Path);
        using var ownership = new JobOwnership(database, JobScope.All);
        var settings = new JobSettings(Broker: null, Workers: 0, Window: 32, Lease: TimeSpan.FromHours(1))
        {
            WindowGrows = true,
        };
        await using ServiceProvider services = new ServiceCollection()
            .AddLogging()
            .AddBus(settings)
            .BuildServiceProvider();
        using var dispatcher = new ChunkDispatcher(
            new ChunkStore(database),
            ownership,
            services.GetRequiredService<MassTransit.IBus>(),
            new JobChangeSignal(),
            settings,
            NullLogger<ChunkDispatcher>.Instance
        );
        Api.Tenant.Current = Api.Tenant.Default;
        await new JobStore(database).AddAsync(
            new NewJob(JobStore.NewId(), new(), "", Rows: 5000, RowsPerChunk: 1, []),
            maxBacklog: 1,
            Token
        );
        Task<long> CountAsync(string where) =>
            database.ReadAsync(
                connection => connection.ExecuteScalarAsync<long>($"SELECT COUNT(*) FROM chunks {where}"),
                Token
            );

        await dispatcher.StartAsync(Token);

        // The test plays a fleet that takes every chunk that is sent.
        for (int sent = 32; sent <= 1024; sent *= 2)
        {
            await UntilAsync(async () => await CountAsync("WHERE leased_until > 0") == sent);
            await database.WriteAsync(
                connection => connection.ExecuteAsync("UPDATE chunks SET is_running = 1 WHERE leased_until > 0"),
                Token
            );
        }

        Assert.Equal(5000, await CountAsync(""));
        await dispatcher.StopAsync(Token);
    }
}
