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
/// <param name="Tenant">Whose job it is of.</param>
internal sealed record Chunk(int Rows, long Attempts, string Tenant);

/// <summary>The work still to do. A chunk is leased while it is on its way to a worker or being run, and is due again when the lease ends.</summary>
internal sealed class ChunkStore(Database database)
{
    private const string ThisChunk = "job_id = @Job AND first_row = @FirstRow";

    /// <summary>The jobs that have not ended, oldest first, and whether any of the first chunks of each is due. It writes nothing.</summary>
    public async Task<(string Job, string? Trace, bool IsDue)[]> ListActiveJobsAsync(
        int window,
        CancellationToken cancellation
    ) =>
        [
            .. (
                await database.ReadAsync(
                    connection =>
                        connection.QueryAsync<(string Job, string? Trace, long Due)>(
                            """
                            SELECT id, trace, (SELECT COUNT(*) FROM (SELECT leased_until FROM chunks WHERE job_id = jobs.id ORDER BY first_row LIMIT @window) AS head WHERE leased_until <= @now)
                            FROM jobs WHERE state <= @running ORDER BY id
                            """,
                            new
                            {
                                window,
                                now = Database.Now,
                                running = (long)JobState.Running,
                            }
                        ),
                    cancellation
                )
            ).Select(row => (row.Job, row.Trace, row.Due > 0)),
        ];

    /// <summary>The backlog: the chunks of all jobs that have no result yet.</summary>
    public Task<long> CountAsync(CancellationToken cancellation) =>
        database.ReadAsync(
            connection => connection.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM chunks"),
            cancellation
        );

    /// <summary>The chunks that the whole fleet is running now.</summary>
    public Task<long> CountRunningAsync(CancellationToken cancellation) =>
        database.ReadAsync(
            connection => connection.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM chunks WHERE is_running = 1"),
            cancellation
        );

    /// <summary>Leases those of a job's first chunks that are due. Two callers never get the same one.</summary>
    public Task<ChunkKey[]> ClaimAsync(string job, int window, TimeSpan lease, CancellationToken cancellation) =>
        database.WriteAsync<ChunkKey[]>(async connection => [.. (
                        await connection.QueryAsync<long>(
                            """
                            UPDATE chunks SET leased_until = @until, is_running = 0 WHERE job_id = @job AND leased_until <= @now
                            AND first_row IN (SELECT first_row FROM chunks WHERE job_id = @job ORDER BY first_row LIMIT @window)
                            RETURNING first_row
                            """,
                            new
                            {
                                job,
                                window,
                                now = Database.Now,
                                until = Database.After(lease),
                            }
                        )
                    ).Order().Select(row => new ChunkKey(job, row))], cancellation);

    /// <summary>Makes every chunk due, for when the messages on their way are known to be lost.</summary>
    public Task ReleaseAllAsync(CancellationToken cancellation) =>
        database.WriteAsync(
            connection => connection.ExecuteAsync("UPDATE chunks SET leased_until = 0 WHERE leased_until > 0"),
            cancellation
        );

    /// <summary>Sets a chunk's lease anew. False if the chunk is no longer wanted.</summary>
    public Task<bool> RenewLeaseAsync(ChunkKey chunk, TimeSpan lease, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
                await connection.ExecuteAsync(
                    $"UPDATE chunks SET leased_until = @until WHERE {ThisChunk}",
                    new
                    {
                        chunk.Job,
                        chunk.FirstRow,
                        until = Database.After(lease),
                    }
                ) > 0,
            cancellation
        );

    /// <summary>Null if the chunk is no longer wanted.</summary>
    public async Task<Chunk?> FindAsync(ChunkKey chunk, CancellationToken cancellation) =>
        (
            await database.ReadAsync(
                connection =>
                    connection.QueryAsync<(long Rows, long Attempts, string Tenant)>(
                        $"SELECT row_count, attempts, tenant FROM chunks JOIN jobs ON id = job_id WHERE {ThisChunk}",
                        new { chunk.Job, chunk.FirstRow }
                    ),
                cancellation
            )
        )
            .Select(row => new Chunk((int)row.Rows, row.Attempts, row.Tenant))
            .SingleOrDefault();

    /// <summary>Notes that a worker has taken a chunk. False if it is no longer wanted, or if another is running it and this one does not take over.</summary>
    public Task<bool> BeginAsync(ChunkKey chunk, bool takesOver, TimeSpan lease, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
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
                if (
                    await connection.ExecuteAsync(
                        $"UPDATE chunks SET leased_until = @until, is_running = 1, attempts = attempts + 1 WHERE {ThisChunk} AND (is_running = 0 OR @takesOver)",
                        values
                    ) == 0
                )
                {
                    return false;
                }

                await connection.ExecuteAsync(
                    "UPDATE jobs SET state = @running, start_time = @now WHERE id = @Job AND state = @queued",
                    values
                );
                return true;
            },
            cancellation
        );

    /// <summary>Stores a chunk's result, and ends the job if it was the last. False, with no change, if the chunk was already done or is no longer wanted.</summary>
    public Task<bool> FinishAsync(ChunkKey chunk, ResultBlock result, string? warning, CancellationToken cancellation)
    {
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
        return database.WriteAsync(
            async connection =>
            {
                if (await connection.ExecuteAsync($"DELETE FROM chunks WHERE {ThisChunk}", values) == 0)
                    return false;
                await connection.ExecuteAsync(
                    "INSERT INTO results (job_id, first_row, row_count, block) VALUES (@Job, @FirstRow, @rows, @block)",
                    values
                );
                await connection.ExecuteAsync(
                    """
                    UPDATE jobs SET done = done + @rows, chunk_warning = COALESCE(chunk_warning, @warning),
                        engines = CASE WHEN ' ' || engines LIKE '% ' || @engine || '%' THEN engines ELSE engines || @engine END
                    WHERE id = @Job
                    """,
                    values
                );
                await connection.ExecuteAsync(
                    "UPDATE jobs SET state = @succeeded, end_time = @now WHERE id = @Job AND done = total",
                    values
                );
                return true;
            },
            cancellation
        );
    }

    /// <summary>Makes a chunk that was begun due again, and returns how often it has now failed.</summary>
    public Task<long> HandBackAsync(ChunkKey chunk, bool hasFailed, CancellationToken cancellation) =>
        database.WriteAsync(
            connection =>
                connection.ExecuteScalarAsync<long>(
                    $"UPDATE chunks SET failures = failures + @failures, attempts = attempts - 1, is_running = 0, leased_until = 0 WHERE {ThisChunk} RETURNING failures",
                    new
                    {
                        chunk.Job,
                        chunk.FirstRow,
                        failures = hasFailed ? 1 : 0,
                    }
                ),
            cancellation
        );
}
