using System.Diagnostics;
using Dapper;
using Grpc.Core;
using Npgsql;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>The waits for PostgreSQL that the manual states, tried as in <see cref="TimeLimitTests"/>.</summary>
[Collection("The broker's queue")]
[Trait("speed", "slow")]
public sealed class PostgresTimeLimitTests(Infrastructure infrastructure)
{
    [Fact(Explicit = true)]
    public async Task A_call_waits_5_seconds_for_a_frozen_server()
    {
        var address = new NpgsqlConnectionStringBuilder(await infrastructure.NewDatabaseAsync());
        using var cable = new Cable(address.Port);
        address.Port = cable.Port;
        using var database = new PostgresDatabase(address.ConnectionString);
        await database.CheckAsync(Token);

        cable.Freeze();
        Task patient = database.CheckAsync(Token);
        await Task.Delay(TimeSpan.FromSeconds(4), Token);
        cable.Thaw();
        await patient;

        // A call would share a probe that is still under way.
        await Task.Delay(TimeSpan.FromSeconds(1), Token);
        cable.Freeze();
        var clock = Stopwatch.StartNew();
        var failure = await Assert.ThrowsAsync<RpcException>(() => database.CheckAsync(Token));
        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        Assert.InRange(clock.Elapsed.TotalSeconds, 4.9, 8);
        cable.Thaw();
    }

    [Fact(Explicit = true)]
    public async Task A_connection_to_a_server_that_answers_others_may_be_silent_for_30_seconds()
    {
        using var database = new PostgresDatabase(await infrastructure.NewDatabaseAsync());
        Task SleepAsync(int seconds) =>
            database.ReadAsync(connection => connection.ExecuteAsync($"SELECT pg_sleep({seconds})"), Token);

        Task within = SleepAsync(28);
        var failure = await Assert.ThrowsAsync<RpcException>(() => SleepAsync(33));

        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        await within;
    }
}
