using Google.Protobuf;
using PricingGrid.Api;

namespace PricingGrid.Storage;

/// <summary>The current tenant's tables or curves. An id is a hash of its figures, so an item is never changed.</summary>
internal sealed class CatalogStore<T>(Database database)
    where T : class, IMessage<T>, new()
{
    private static readonly MessageParser<T> Parser = new(() => new T());
    private static readonly string Kind = new T().Descriptor.Name;

    /// <summary>Stores an item, with the summary that lists show, unless its id is already there.</summary>
    public Task AddAsync(string id, T item, T summary, CancellationToken cancellation)
    {
        const string Sql = """
            INSERT INTO catalog (tenant, kind, id, create_time, summary, item)
            VALUES (@tenant, @Kind, @id, @now, @summary, @item)
            ON CONFLICT DO NOTHING
            """;
        var values = new
        {
            tenant = Tenant.Current,
            Kind,
            id,
            now = Database.Now,
            summary = summary.ToByteArray(),
            item = item.ToByteArray(),
        };
        return database.ExecuteAsync(Sql, values, cancellation);
    }

    public async Task<T?> FindAsync(string id, CancellationToken cancellation)
    {
        // PostgreSQL fails on a NUL in text, which would look like an outage.
        if (id.Contains('\0'))
            return null;

        const string Sql = "SELECT item FROM catalog WHERE tenant = @tenant AND kind = @Kind AND id = @id";
        var values = new
        {
            tenant = Tenant.Current,
            Kind,
            id,
        };
        byte[]? item = await database.QueryValueAsync<byte[]>(Sql, values, cancellation);
        return item is null ? null : Parser.ParseFrom(item);
    }

    /// <summary>The summaries, oldest first.</summary>
    public async Task<IEnumerable<T>> ListAsync(CancellationToken cancellation)
    {
        const string Sql =
            "SELECT summary FROM catalog WHERE tenant = @tenant AND kind = @Kind ORDER BY create_time, id";
        var values = new { tenant = Tenant.Current, Kind };
        IEnumerable<byte[]> summaries = await database.QueryAsync<byte[]>(Sql, values, cancellation);
        return summaries.Select(summary => Parser.ParseFrom(summary));
    }
}
