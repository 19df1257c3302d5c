using System.Data.Common;
using Dapper;
using Google.Protobuf;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>A part of a job, known by its first row.</summary>
internal readonly record struct ChunkKey(string Job, long FirstRow);

/// <summary>A chunk that is still to do.</summary>
/// <param name="Rows">Its size.</param>
/// <param name="Attempts">How often a worker has begun it, not counting those who handed it back.</param>
/// <param name="Tenant">The owner of its job.</param>
internal sealed record Chunk(int Rows, long Attempts, string Tenant);

/// <summary>A job that has not ended.</summary>
/// <param name="Id">The job's id.</param>
/// <param name="Trace">The W3C traceparent of the call that submitted it.</param>
/// <param name="HasDueChunks">Some chunk in its window has no lease, and so must be sent.</param>
internal sealed record UnfinishedJob(string Id, string? Trace, bool HasDueChunks);

/// <summary>
/// The work still to do. A chunk is leased while it is on its way to a worker or being run, and is due again when the lease ends.
/// A job's window is its first chunks that have no result, and only those are sent.
/// </summary>
internal sealed class ChunkStore(Database database)
{
    private const string IsThisChunk = "job_id = @Job AND first_row = @FirstRow";

    /// <summary>The jobs of every tenant that have not ended, oldest first.</summary>
    public async Task<UnfinishedJob[]> ListUnfinishedJobsAsync(int window, CancellationToken cancellation)
    {
        const string Sql = """
            SELECT id, trace, (
                SELECT COUNT(*)
                FROM (SELECT leased_until FROM chunks WHERE job_id = jobs.id ORDER BY first_row LIMIT @window) AS head
                WHERE leased_until <= @now)
            FROM jobs WHERE state <= @running ORDER BY id
            """;
        var values = new
        {
            window,
            now = Database.Now,
            running = (long)JobState.Running,
        };
        var rows = await database.QueryAsync<(string Id, string? Trace, long DueChunks)>(Sql, values, cancellation);
        return [.. rows.Select(row => new UnfinishedJob(row.Id, row.Trace, row.DueChunks > 0))];
    }

    /// <summary>The backlog: the chunks of all jobs that have no result yet.</summary>
    public Task<long> CountAsync(CancellationToken cancellation) =>
        database.QueryValueAsync<long>("SELECT COUNT(*) FROM chunks", values: null, cancellation);

    /// <summary>The chunks that the whole fleet is running now.</summary>
    public Task<long> CountRunningAsync(CancellationToken cancellation) =>
        database.QueryValueAsync<long>("SELECT COUNT(*) FROM chunks WHERE is_running = 1", values: null, cancellation);

    /// <summary>Leases the chunks in a job's window that are due. Two callers never get the same one.</summary>
    public async Task<ChunkKey[]> ClaimAsync(string job, int window, TimeSpan lease, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE chunks SET leased_until = @until, is_running = 0 WHERE job_id = @job AND leased_until <= @now
            AND first_row IN (SELECT first_row FROM chunks WHERE job_id = @job ORDER BY first_row LIMIT @window)
            RETURNING first_row
            """;
        var values = new
        {
            job,
            window,
            now = Database.Now,
            until = Database.After(lease),
        };
        IEnumerable<long> firstRows = await database.ExecuteReturningAsync<long>(Sql, values, cancellation);
        return [.. firstRows.Order().Select(firstRow => new ChunkKey(job, firstRow))];
    }

    /// <summary>Makes a job's chunks due at once, for when the messages on their way are known to be lost.</summary>
    /// <param name="job">The job's id.</param>
    /// <param name="includeRunning">The workers that had begun chunks are known to be gone too.</param>
    /// <param name="cancellation">Stops the change.</param>
    public Task EndLeasesAsync(string job, bool includeRunning, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE chunks SET leased_until = 0
            WHERE job_id = @job AND leased_until > 0 AND (is_running = 0 OR @includeRunning)
            """;
        return database.ExecuteAsync(Sql, new { job, includeRunning }, cancellation);
    }

    /// <summary>Sets a chunk's lease anew. False if the chunk is no longer wanted.</summary>
    public async Task<bool> RenewLeaseAsync(ChunkKey chunk, TimeSpan lease, CancellationToken cancellation)
    {
        const string Sql = $"UPDATE chunks SET leased_until = @until WHERE {IsThisChunk}";
        var values = new
        {
            chunk.Job,
            chunk.FirstRow,
            until = Database.After(lease),
        };
        return await database.ExecuteAsync(Sql, values, cancellation) > 0;
    }

    /// <summary>Null if the chunk is no longer wanted.</summary>
    public async Task<Chunk?> FindAsync(ChunkKey chunk, CancellationToken cancellation)
    {
        const string Sql =
            $"SELECT row_count, attempts, tenant FROM chunks JOIN jobs ON id = job_id WHERE {IsThisChunk}";
        var values = new { chunk.Job, chunk.FirstRow };
        var rows = await database.QueryAsync<(long Rows, long Attempts, string Tenant)>(Sql, values, cancellation);
        return rows.Select(row => new Chunk((int)row.Rows, row.Attempts, row.Tenant)).SingleOrDefault();
    }

    /// <summary>Notes that a worker has taken a chunk.</summary>
    /// <returns>False if it is no longer wanted, or if another worker is running it and this one does not take over.</returns>
    public Task<bool> BeginAsync(ChunkKey chunk, bool takesOver, TimeSpan lease, CancellationToken cancellation)
    {
        const string BeginChunk = $"""
            UPDATE chunks SET leased_until = @until, is_running = 1, attempts = attempts + 1
            WHERE {IsThisChunk} AND (is_running = 0 OR @takesOver)
            """;
        const string BeginJob =
            "UPDATE jobs SET state = @running, start_time = @now WHERE id = @Job AND state = @queued";
        return database.WriteAsync(UpdateAsync, cancellation);

        async Task<bool> UpdateAsync(DbConnection connection)
        {
            var values = new
            {
                chunk.Job,
                chunk.FirstRow,
                takesOver,
                until = Database.After(lease),
                now = Database.Now,
                running = (long)JobState.Running,
                queued = (long)JobState.Queued,
            };
            if (await connection.ExecuteAsync(BeginChunk, values) == 0)
                return false;

            await connection.ExecuteAsync(BeginJob, values);
            return true;
        }
    }

    /// <summary>Stores a chunk's result, and ends the job if it was the last.</summary>
    /// <returns>False, with no change, if the chunk was already done or is no longer wanted.</returns>
    public Task<bool> FinishAsync(ChunkKey chunk, ResultBlock result, string? warning, CancellationToken cancellation)
    {
        const string DeleteChunk = $"DELETE FROM chunks WHERE {IsThisChunk}";
        const string InsertResult =
            "INSERT INTO results (job_id, first_row, row_count, block) VALUES (@Job, @FirstRow, @rows, @block)";
        const string RecordProgress = """
            UPDATE jobs SET done = done + @rows, chunk_warning = COALESCE(chunk_warning, @warning),
                engines = CASE WHEN ' ' || engines LIKE '% ' || @engine || '%' THEN engines ELSE engines || @engine END
            WHERE id = @Job
            """;
        const string EndJobIfDone =
            "UPDATE jobs SET state = @succeeded, end_time = @now WHERE id = @Job AND done = total";
        var values = new
        {
            chunk.Job,
            chunk.FirstRow,
            rows = (long)result.RowCount,
            block = result.ToByteArray(),
            warning,
            engine = $"{EngineVersion.Current} ",
            now = Database.Now,
            succeeded = (long)JobState.Succeeded,
        };
        return database.WriteAsync(StoreAsync, cancellation);

        async Task<bool> StoreAsync(DbConnection connection)
        {
            if (await connection.ExecuteAsync(DeleteChunk, values) == 0)
                return false;

            await connection.ExecuteAsync(InsertResult, values);
            await connection.ExecuteAsync(RecordProgress, values);
            await connection.ExecuteAsync(EndJobIfDone, values);
            return true;
        }
    }

    /// <summary>Makes a chunk that was begun due again, and returns how often it has now failed.</summary>
    public async Task<long> HandBackAsync(ChunkKey chunk, bool hasFailed, CancellationToken cancellation)
    {
        const string Sql = $"""
            UPDATE chunks SET failures = failures + @failures, attempts = attempts - 1, is_running = 0, leased_until = 0
            WHERE {IsThisChunk} RETURNING failures
            """;
        var values = new
        {
            chunk.Job,
            chunk.FirstRow,
            failures = hasFailed ? 1 : 0,
        };
        IEnumerable<long> failures = await database.ExecuteReturningAsync<long>(Sql, values, cancellation);
        return failures.SingleOrDefault();
    }
}
