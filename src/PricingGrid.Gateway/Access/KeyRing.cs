using System.Diagnostics;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

/// <summary>The keys in memory, read anew each second. A known key costs no database call, and holds while the database is down.</summary>
internal sealed class KeyRing(KeyStore store) : BackgroundService
{
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1),
        Patience = TimeSpan.FromSeconds(5);

    private readonly SemaphoreSlim reader = new(1);
    private volatile Dictionary<string, StoredKey> byHash = [];
    private long readAt;

    /// <summary>Fails for a key that is unknown or revoked.</summary>
    public async ValueTask<string> TenantOfAsync(string key, CancellationToken cancellation)
    {
        string hash = KeyStore.Hash(key);
        if (!byHash.ContainsKey(hash) && !await TryReadAsync(cancellation))
            throw new RpcException(
                new Status(StatusCode.Unavailable, "The key cannot be checked for now, as the store is unavailable.")
            );
        return byHash.GetValueOrDefault(hash) is { RevokeTime: null } found
            ? found.Tenant
            : throw new RpcException(
                new Status(StatusCode.Unauthenticated, "The key is unknown, or has been revoked.")
            );
    }

    public override void Dispose()
    {
        base.Dispose();
        reader.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        for (; ; await Task.Delay(Round, stopping))
            await TryReadAsync(stopping);
    }

    /// <summary>All who wait share the next reading, so a flood of wrong keys is one query at a time.</summary>
    private async Task<bool> TryReadAsync(CancellationToken cancellation)
    {
        long askedAt = Stopwatch.GetTimestamp();
        if (!await reader.WaitAsync(Patience, cancellation))
            return false;
        try
        {
            long now = Stopwatch.GetTimestamp();
            if (readAt <= askedAt)
                (byHash, readAt) = ((await store.ListAsync(cancellation)).ToDictionary(key => key.Hash), now);
            return true;
        }
        catch (RpcException)
        {
            return false;
        }
        finally
        {
            reader.Release();
        }
    }
}
