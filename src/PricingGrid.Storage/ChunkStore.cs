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
/// <param name="Input">A book's rows; null for a job of another kind.</param>
internal sealed record Chunk(int Rows, long Attempts, string Tenant, byte[]? Input = null);

/// <summary>A job that has not ended.</summary>
/// <param name="Id">The job's id.</param>
/// <param name="Trace">The W3C traceparent of the call that submitted it.</param>
/// <param name="HasDueChunks">Some chunk in its window has no lease, and so must be sent.</param>
/// <param name="HasAllResults">It has no chunk left, but whoever stored the last result has not ended it.</param>
internal sealed record UnfinishedJob(string Id, string? Trace, bool HasDueChunks, bool HasAllResults = false);

/// <summary>
/// The work still to do. A chunk is leased while it is on its way to a worker or being run, and is due again when the lease ends.
/// A job's window is its first chunks that have no result, and only those are sent.
/// Only the first chunks of a job change or lock the job's own row, so the workers of one job do not wait for each other.
/// </summary>
internal sealed class ChunkStore(Database database)
{
    private const string IsThisChunk = "job_id = @Job AND first_row = @FirstRow";

    /// <summary>The jobs of every tenant that have not ended, oldest first.</summary>
    public async Task<UnfinishedJob[]> ListUnfinishedJobsAsync(int window, CancellationToken cancellation)
    {
        const string Sql = """
            SELECT id, trace, (
                SELECT MIN(leased_until)
                FROM (SELECT leased_until FROM chunks WHERE job_id = jobs.id ORDER BY first_row LIMIT @window) AS head)
            FROM jobs WHERE state <= @running ORDER BY id
            """;
        var values = new { window, running = (long)JobState.Running };
        var rows = await database.QueryAsync<(string Id, string? Trace, long? LeaseEnd)>(Sql, values, cancellation);
        long now = Database.Now;
        return
        [
            .. rows.Select(row => new UnfinishedJob(
                row.Id,
                row.Trace,
                HasDueChunks: row.LeaseEnd <= now,
                HasAllResults: row.LeaseEnd is null
            )),
        ];
    }

    /// <summary>The backlog: the chunks of all jobs that have no result yet.</summary>
    public Task<long> CountAsync(CancellationToken cancellation) =>
        database.QueryValueAsync<long>("SELECT COUNT(*) FROM chunks", values: null, cancellation);

    /// <summary>The chunks that the workers of the whole fleet have taken and not yet stored.</summary>
    public Task<long> CountRunningAsync(CancellationToken cancellation) =>
        database.QueryValueAsync<long>("SELECT COUNT(*) FROM chunks WHERE is_running = 1", values: null, cancellation);

    /// <summary>Leases the chunks in a job's window that are due. Two callers never get the same one.</summary>
    public async Task<ChunkKey[]> ClaimAsync(string job, int window, TimeSpan lease, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE chunks SET leased_until = @until, is_running = 0 WHERE job_id = @job AND leased_until <= @now
            AND first_row <= (
                SELECT MAX(first_row)
                FROM (SELECT first_row FROM chunks WHERE job_id = @job ORDER BY first_row LIMIT @window) AS head)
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

    /// <summary>False once the chunk has its result, or its job has ended.</summary>
    public async Task<bool> IsWantedAsync(ChunkKey chunk, CancellationToken cancellation)
    {
        const string Sql = $"SELECT COUNT(*) FROM chunks WHERE {IsThisChunk}";
        return await database.QueryValueAsync<long>(Sql, new { chunk.Job, chunk.FirstRow }, cancellation) > 0;
    }

    /// <summary>Null if the chunk is no longer wanted.</summary>
    public async Task<Chunk?> FindAsync(ChunkKey chunk, CancellationToken cancellation)
    {
        const string Sql = $"""
            SELECT row_count, attempts, tenant, (SELECT input FROM inputs WHERE {IsThisChunk})
            FROM chunks JOIN jobs ON id = job_id WHERE {IsThisChunk}
            """;
        var rows = await database.QueryAsync<(long Rows, long Attempts, string Tenant, byte[]? Input)>(
            Sql,
            new { chunk.Job, chunk.FirstRow },
            cancellation
        );
        return rows.Select(row => new Chunk((int)row.Rows, row.Attempts, row.Tenant, row.Input)).SingleOrDefault();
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
    /// <returns>False if the chunk was already done or is no longer wanted. The result is then dropped.</returns>
    public async Task<bool> FinishAsync(
        ChunkKey chunk,
        ResultBlock result,
        string? warning,
        CancellationToken cancellation
    )
    {
        bool isStored = await StoreResultAsync(chunk, result, warning, cancellation);

        // Two last chunks that are stored at once each still see the other. After their commits, the later one sees neither.
        const string FindNext = "SELECT MIN(first_row) FROM chunks WHERE job_id = @Job";
        if (await database.QueryValueAsync<long?>(FindNext, new { chunk.Job }, cancellation) is null)
            await SucceedIfDoneAsync(chunk.Job, cancellation);
        return isStored;
    }

    /// <summary>Ends a job that has no chunk left. Of any number of callers, one does so.</summary>
    public Task SucceedIfDoneAsync(string job, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE jobs SET state = @succeeded, done = total, end_time = @now
            WHERE id = @job AND state <= @running AND NOT EXISTS (SELECT 1 FROM chunks WHERE job_id = @job)
            """;
        var values = new
        {
            job,
            now = Database.Now,
            running = (long)JobState.Running,
            succeeded = (long)JobState.Succeeded,
        };
        return database.ExecuteAsync(Sql, values, cancellation);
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

    private Task<bool> StoreResultAsync(
        ChunkKey chunk,
        ResultBlock result,
        string? warning,
        CancellationToken cancellation
    )
    {
        const string DeleteChunk = $"DELETE FROM chunks WHERE {IsThisChunk}";
        const string InsertResult =
            "INSERT INTO results (job_id, first_row, row_count, block) VALUES (@Job, @FirstRow, @rows, @block)";
        const string NoteEngineIfNew = """
            UPDATE jobs SET engines = engines || @engine
            WHERE id = @Job AND ' ' || engines NOT LIKE '% ' || @engine || '%'
            """;
        const string NoteWarningIfFirst =
            "UPDATE jobs SET chunk_warning = @warning WHERE id = @Job AND chunk_warning IS NULL";
        var values = new
        {
            chunk.Job,
            chunk.FirstRow,
            rows = (long)result.RowCount,
            block = result.ToByteArray(),
            warning,
            engine = $"{EngineVersion.Current} ",
        };
        return database.WriteAsync(StoreAsync, cancellation);

        async Task<bool> StoreAsync(DbConnection connection)
        {
            if (await connection.ExecuteAsync(DeleteChunk, values) == 0)
                return false;

            await connection.ExecuteAsync(InsertResult, values);
            await connection.ExecuteAsync(NoteEngineIfNew, values);
            if (warning is not null)
                await connection.ExecuteAsync(NoteWarningIfFirst, values);
            return true;
        }
    }
}
