using System.Data.Common;
using Dapper;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>The current tenant's jobs: the request, the progress and the results. Another's job is not found.</summary>
internal sealed class JobStore(Database database)
{
    private const string IsTenantsJob = "id = @id AND tenant = @tenant";

    // No tenant has this name. A job that is given it is gone for every caller, while its rows are still being erased.
    private const string DeletedTenant = "";

    /// <summary>Ids sort by the time at which they were made.</summary>
    public static string NewId() => Guid.CreateVersion7().ToString("N");

    public static RpcException NotFound(string id) =>
        new(new Status(StatusCode.NotFound, $"There is no job with the id {Text.Quoted(id)}."));

    /// <summary>Stores a job with all its chunks, or finds the one that its request id already made.</summary>
    public Task<Job> AddAsync(NewJob job, long maxBacklog, CancellationToken cancellation)
    {
        return database.WriteAsync(InsertAsync, cancellation);

        async Task<Job> InsertAsync(DbConnection connection)
        {
            await JobInsertion.CheckBacklogAsync(connection, job.Request.RequestId, maxBacklog);
            string id = await JobInsertion.InsertAsync(connection, job);
            return await GetAsync(connection, id);
        }
    }

    /// <summary>Refuses a job for which there is no room, unless it may be a repeat.</summary>
    public Task CheckBacklogAsync(string requestId, long maxBacklog, CancellationToken cancellation) =>
        database.ReadAsync(
            connection => JobInsertion.CheckBacklogAsync(connection, requestId, maxBacklog),
            cancellation
        );

    public Task<Job> GetAsync(string id, CancellationToken cancellation) =>
        database.ReadAsync(connection => GetAsync(connection, id), cancellation);

    public async Task<SubmitJobRequest> GetRequestAsync(string id, CancellationToken cancellation)
    {
        const string Sql = $"SELECT request FROM jobs WHERE {IsTenantsJob}";
        byte[]? request = await database.QueryValueAsync<byte[]>(Sql, IdAndTenant(id), cancellation);
        return SubmitJobRequest.Parser.ParseFrom(request ?? throw NotFound(id));
    }

    /// <summary>The newest jobs, or the newest of those older than the id <paramref name="before"/>.</summary>
    public async Task<Job[]> ListAsync(JobState? state, string? before, int count, CancellationToken cancellation)
    {
        string hasState = state is null ? "TRUE" : "state = @state";
        string isOlder = before is null ? "TRUE" : "id < @before";
        string sql =
            $"{JobRow.Select} WHERE tenant = @tenant AND {hasState} AND {isOlder} ORDER BY id DESC LIMIT @count";
        var values = new
        {
            tenant = Tenant.Current,
            state = (long?)state,
            before,
            count,
        };
        IEnumerable<JobRow> rows = await database.QueryAsync<JobRow>(sql, values, cancellation);
        return [.. rows.Select(row => row.ToJob())];
    }

    /// <summary>The jobs of every tenant that ended longer ago than this.</summary>
    public Task<IEnumerable<(string Id, string Tenant)>> ListEndedAsync(TimeSpan ago, CancellationToken cancellation) =>
        database.QueryAsync<(string, string)>(
            "SELECT id, tenant FROM jobs WHERE end_time < @time",
            new { time = Database.After(-ago) },
            cancellation
        );

    /// <summary>The stored block that holds a row, or null if that row is not done.</summary>
    public async Task<ResultBlock?> FindResultAsync(string id, long row, CancellationToken cancellation)
    {
        const string Sql = $"""
            SELECT block FROM results WHERE job_id = @id AND first_row + row_count > @row
            AND first_row = (SELECT MAX(first_row) FROM results WHERE job_id = @id AND first_row <= @row)
            AND EXISTS (SELECT 1 FROM jobs WHERE {IsTenantsJob})
            """;
        var values = new
        {
            id,
            row,
            tenant = Tenant.Current,
        };
        byte[]? block = await database.QueryValueAsync<byte[]>(Sql, values, cancellation);
        return block is null ? null : ResultBlock.Parser.ParseFrom(block);
    }

    /// <summary>Ends a job early and drops its remaining work. One that has already ended stays as it is.</summary>
    public Task<Job> EndAsync(string id, JobState state, string error, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE jobs SET state = @state, error = @error, end_time = @now,
                done = (SELECT COALESCE(SUM(row_count), 0) FROM results WHERE job_id = @id)
            WHERE id = @id AND state <= @running
            """;
        return database.WriteAsync(UpdateAsync, cancellation);

        async Task<Job> UpdateAsync(DbConnection connection)
        {
            if (!await ExistsAsync(connection, id))
                throw NotFound(id);

            await DeleteChunksAsync(connection, id);
            var values = new
            {
                id,
                state = (long)state,
                error = Database.WithoutNul(error),
                now = Database.Now,
                running = (long)JobState.Running,
            };
            await connection.ExecuteAsync(Sql, values);
            return await GetAsync(connection, id);
        }
    }

    /// <summary>Removes all trace of a job. False if there was none.</summary>
    public async Task<bool> DeleteAsync(string id, CancellationToken cancellation)
    {
        if (!await MarkDeletedAsync(id, cancellation))
            return false;

        await EraseAsync([id], CancellationToken.None);
        return true;
    }

    /// <summary>
    /// The first step of a deletion, which in one commit stops a job, takes it from its callers and frees its request id.
    /// False if there was no such job.
    /// </summary>
    public Task<bool> MarkDeletedAsync(string id, CancellationToken cancellation) =>
        database.WriteAsync(connection => MarkDeletedAsync(connection, id), cancellation);

    /// <summary>Erases the jobs of every tenant that are marked as deleted, such as those whose deletion was cut short.</summary>
    public async Task FinishDeletionsAsync(CancellationToken cancellation)
    {
        const string Sql = "SELECT id FROM jobs WHERE tenant = @DeletedTenant";
        string[] ids = [.. await database.QueryAsync<string>(Sql, new { DeletedTenant }, cancellation)];
        if (ids.Length > 0)
            await EraseAsync(ids, cancellation);
    }

    private async Task EraseAsync(string[] ids, CancellationToken cancellation)
    {
        foreach (string id in ids)
        {
            await BlobTable.Inputs.DeleteJobAsync(database, id, cancellation);
            await BlobTable.Results.DeleteJobAsync(database, id, cancellation);
            await database.ExecuteAsync("DELETE FROM jobs WHERE id = @id", new { id }, cancellation);
        }

        await database.EraseDeletedDataAsync(cancellation);
    }

    private static async Task<bool> MarkDeletedAsync(DbConnection connection, string id)
    {
        if (!await ExistsAsync(connection, id))
            return false;

        await DeleteChunksAsync(connection, id);
        const string Sql = $"""
            UPDATE jobs SET tenant = @DeletedTenant, request_id = NULL, state = @cancelled, end_time = NULL
            WHERE {IsTenantsJob}
            """;
        var values = new
        {
            id,
            tenant = Tenant.Current,
            DeletedTenant,
            cancelled = (long)JobState.Cancelled,
        };
        return await connection.ExecuteAsync(Sql, values) > 0;
    }

    // A transaction changes the chunks before their job, as when a result is stored, so that the two cannot deadlock.
    private static Task<int> DeleteChunksAsync(DbConnection connection, string id) =>
        connection.ExecuteAsync("DELETE FROM chunks WHERE job_id = @id", new { id });

    private static async Task<bool> ExistsAsync(DbConnection connection, string id)
    {
        const string Sql = $"SELECT COUNT(*) FROM jobs WHERE {IsTenantsJob}";
        return await connection.ExecuteScalarAsync<long>(Sql, IdAndTenant(id)) > 0;
    }

    private static async Task<Job> GetAsync(DbConnection connection, string id)
    {
        const string Sql = $"{JobRow.Select} WHERE {IsTenantsJob}";
        JobRow? row = await connection.QuerySingleOrDefaultAsync<JobRow>(Sql, IdAndTenant(id));
        return row?.ToJob() ?? throw NotFound(id);
    }

    private static object IdAndTenant(string id)
    {
        // PostgreSQL fails on a NUL in text, which would look like an outage.
        if (id.Contains('\0'))
            throw NotFound(id);
        return new { id, tenant = Tenant.Current };
    }
}
