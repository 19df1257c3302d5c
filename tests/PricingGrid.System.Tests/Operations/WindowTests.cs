using Dapper;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

public sealed class WindowTests
{
    [Fact]
    public async Task The_window_keeps_ahead_of_a_growing_fleet_and_the_scalers_query_sees_the_whole_backlog()
    {
        using var data = new TempFolder();
        await using Server gateway = await Server.StartAsync(
            "--data",
            data.Path,
            "--workers",
            "0",
            "--lease-seconds",
            "3600"
        );
        using var database = new SqliteDatabase(data.Path);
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
    }
}
