using PricingGrid.Storage;

[assembly: AssemblyFixture(typeof(PricingGrid.SystemTests.GuardedServer))]

namespace PricingGrid.SystemTests;

/// <summary>One server that requires keys or tokens. Each test makes its own tenants.</summary>
public sealed class GuardedServer : IAsyncLifetime
{
    internal TempFolder Data { get; } = new();

    internal TestIssuer Issuer { get; private set; } = null!;

    internal Server Server { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Issuer = await TestIssuer.StartAsync();
        Server = await Server.StartAsync(
            "--data",
            Data.Path,
            "--require-auth",
            "--jwt-issuer",
            Issuer.Address,
            "--log-format",
            "json"
        );
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        await Issuer.DisposeAsync();
        Data.Dispose();
    }

    internal static async Task<string> NewKeyAsync(TempFolder data, string? tenant = null)
    {
        using var database = new SqliteDatabase(data.Path);
        return await new KeyStore(database).CreateAsync(tenant ?? $"{Guid.NewGuid():N}", Token);
    }

    internal Task<string> NewKeyAsync(string? tenant = null) => NewKeyAsync(Data, tenant);
}
