using Dapper;
using Grpc.Core;
using Npgsql;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

[Collection("The broker's queue")]
public sealed class FrozenDatabaseTests(Infrastructure infrastructure)
{
    [Fact]
    public async Task A_frozen_server_is_unavailable_and_stores_nothing_late_while_a_slow_one_is_waited_for()
    {
        Tenant.Current = Tenant.Default;
        string address = await infrastructure.NewDatabaseAsync();
        using var cable = new Cable(new NpgsqlConnectionStringBuilder(address).Port);

        // With Npgsql's own timeouts off, only the detection of a frozen server can end the call.
        var relayed = new NpgsqlConnectionStringBuilder(address)
        {
            Port = cable.Port,
            Timeout = 0,
            CommandTimeout = 0,
            MaxPoolSize = 1,
        };
        using var database = new PostgresDatabase(relayed.ConnectionString);
        using var direct = new PostgresDatabase(address);
        await direct.CheckAsync(Token);
        var keys = new KeyStore(database);
        Assert.Empty(await keys.ListAsync(Token));
        Task slow = direct.ReadAsync(connection => connection.ExecuteAsync("SELECT pg_sleep(6)"), Token);

        cable.Freeze();
        var failure = await Assert.ThrowsAsync<RpcException>(() =>
            keys.CreateAsync("acme", Token).WaitAsync(Patience, Token)
        );
        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);

        // The pool's one connection is free only once the abandoned write has ended.
        cable.Thaw();
        await slow;
        Assert.Empty(await keys.ListAsync(Token));
    }
}
