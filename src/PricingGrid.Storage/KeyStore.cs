using System.Security.Cryptography;
using System.Text;

namespace PricingGrid.Storage;

/// <summary>What is kept of an API key. The key itself is not.</summary>
internal sealed record StoredKey(string Id, string Tenant, string Hash, long CreateTime, long? RevokeTime);

/// <summary>API keys, as <c>pg_ID_SECRET</c>. A secret has 256 random bits, so a fast hash is enough.</summary>
internal sealed class KeyStore(Database database)
{
    public const string Prefix = "pg_";

    public static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    /// <summary>Returns the key, which cannot be had again.</summary>
    public async Task<string> CreateAsync(string tenant, CancellationToken cancellation)
    {
        string id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        string secret = RandomNumberGenerator.GetHexString(64, lowercase: true);
        string key = $"{Prefix}{id}_{secret}";

        const string Sql = "INSERT INTO api_keys (id, tenant, hash, create_time) VALUES (@id, @tenant, @hash, @now)";
        var values = new
        {
            id,
            tenant,
            hash = Hash(key),
            now = Database.Now,
        };
        await database.ExecuteAsync(Sql, values, cancellation);
        return key;
    }

    /// <summary>Every key, oldest first.</summary>
    public async Task<IEnumerable<StoredKey>> ListAsync(CancellationToken cancellation)
    {
        const string Sql = "SELECT id, tenant, hash, create_time, revoke_time FROM api_keys ORDER BY create_time, id";
        var rows = await database.QueryAsync<(string Id, string Tenant, string Hash, long Created, long? Revoked)>(
            Sql,
            values: null,
            cancellation
        );
        return rows.Select(row => new StoredKey(row.Id, row.Tenant, row.Hash, row.Created, row.Revoked));
    }

    /// <summary>False if there is no such key.</summary>
    public async Task<bool> RevokeAsync(string id, CancellationToken cancellation)
    {
        const string Sql = "UPDATE api_keys SET revoke_time = COALESCE(revoke_time, @now) WHERE id = @id";
        return await database.ExecuteAsync(Sql, new { id, now = Database.Now }, cancellation) > 0;
    }
}
