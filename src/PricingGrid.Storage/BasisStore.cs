using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>The current tenant's saved bases. A basis never changes, but a name can be pointed at another.</summary>
internal sealed class BasisStore(Database database)
{
    private const string AddBasis = """
        INSERT INTO bases (tenant, id, create_time, basis) VALUES (@tenant, @id, @now, @content)
        ON CONFLICT DO NOTHING
        """;

    private const string PointName = """
        INSERT INTO basis_names (tenant, name, basis_id, save_time) VALUES (@tenant, @name, @id, @now)
        ON CONFLICT (tenant, name) DO UPDATE SET basis_id = @id, save_time = @now
        """;

    private const string FindByNameOrId = """
        SELECT bases.id, basis_names.name, basis_names.save_time, bases.basis
        FROM basis_names JOIN bases ON bases.tenant = basis_names.tenant AND bases.id = basis_names.basis_id
        WHERE basis_names.tenant = @tenant AND basis_names.name = @nameOrId
        UNION ALL
        SELECT id, '', create_time, basis FROM bases WHERE tenant = @tenant AND id = @nameOrId
        """;

    private const string ListNames = "SELECT basis_id, name, save_time FROM basis_names WHERE tenant = @tenant";

    /// <summary>Stores the basis unless its id is already there, and points the name at it.</summary>
    public async Task<SavedBasis> SaveAsync(string name, string id, Basis basis, CancellationToken cancellation)
    {
        var values = new
        {
            tenant = Tenant.Current,
            name,
            id,
            now = Database.Now,
            content = basis.ToByteArray(),
        };
        await database.WriteAsync(
            async connection =>
            {
                await connection.ExecuteAsync(AddBasis, values);
                return await connection.ExecuteAsync(PointName, values);
            },
            cancellation
        );
        return ToMessage(id, name, values.now, basis);
    }

    /// <summary>Null if there is no such name or id.</summary>
    public async Task<SavedBasis?> FindAsync(string nameOrId, CancellationToken cancellation)
    {
        // PostgreSQL takes no NUL in text.
        if (nameOrId.Contains('\0'))
            return null;

        var rows = await database.ReadAsync(
            connection =>
                connection.QueryAsync<(string Id, string Name, long SaveTime, byte[] Content)>(
                    FindByNameOrId,
                    new { tenant = Tenant.Current, nameOrId }
                ),
            cancellation
        );
        return rows.Select(row => ToMessage(row.Id, row.Name, row.SaveTime, Basis.Parser.ParseFrom(row.Content)))
            .FirstOrDefault();
    }

    /// <summary>The names without their bases. They are sorted here, since the two databases order text differently.</summary>
    public async Task<IEnumerable<SavedBasis>> ListAsync(CancellationToken cancellation)
    {
        var rows = await database.ReadAsync(
            connection =>
                connection.QueryAsync<(string Id, string Name, long SaveTime)>(
                    ListNames,
                    new { tenant = Tenant.Current }
                ),
            cancellation
        );
        return rows.OrderBy(row => row.Name, StringComparer.Ordinal)
            .Select(row => ToMessage(row.Id, row.Name, row.SaveTime, basis: null));
    }

    private static SavedBasis ToMessage(string id, string name, long saveTime, Basis? basis) =>
        new()
        {
            Id = id,
            Name = name,
            SaveTime = Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(saveTime)),
            Basis = basis,
        };
}
