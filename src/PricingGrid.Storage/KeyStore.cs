using System.Security.Cryptography;
using System.Text;
using Dapper;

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
        string id = RandomNumberGenerator.GetHexString(12, lowercase: true),
            key = $"{Prefix}{id}_{RandomNumberGenerator.GetHexString(64, lowercase: true)}";
        await database.WriteAsync(
            connection =>
                connection.ExecuteAsync(
                    "INSERT INTO api_keys (id, tenant, hash, create_time) VALUES (@id, @tenant, @hash, @now)",
                    new
                    {
                        id,
                        tenant,
                        hash = Hash(key),
                        now = Database.Now,
                    }
                ),
            cancellation
        );
        return key;
    }

    /// <summary>Every key, oldest first.</summary>
    public async Task<IEnumerable<StoredKey>> ListAsync(CancellationToken cancellation) =>
        (
            await database.ReadAsync(
                connection =>
                    connection.QueryAsync<(string Id, string Tenant, string Hash, long Created, long? Revoked)>(
                        new CommandDefinition(
                            "SELECT id, tenant, hash, create_time, revoke_time FROM api_keys ORDER BY create_time, id",
                            cancellationToken: cancellation
                        )
                    ),
                cancellation
            )
        ).Select(row => new StoredKey(row.Id, row.Tenant, row.Hash, row.Created, row.Revoked));

    /// <summary>False if there is no such key.</summary>
    public Task<bool> RevokeAsync(string id, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
                await connection.ExecuteAsync(
                    "UPDATE api_keys SET revoke_time = COALESCE(revoke_time, @now) WHERE id = @id",
                    new { id, now = Database.Now }
                ) > 0,
            cancellation
        );
}
