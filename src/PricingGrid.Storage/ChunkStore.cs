using Dapper;
using Google.Protobuf;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>A part of a job, known by its first row.</summary>
internal readonly record struct ChunkKey(string Job, long FirstRow);

/// <summary>The work still to do. A chunk is leased while it is on its way to a worker or being run, and is due again when the lease ends.</summary>
internal sealed class ChunkStore(Database database)
{
    private const string ThisChunk = "job_id = @Job AND first_row = @FirstRow";

    /// <summary>Leases those of a job's first chunks that are due. Two callers never get the same one.</summary>
    public Task<ChunkKey[]> ClaimAsync(string job, int window, TimeSpan lease, CancellationToken cancellation) => database.WriteAsync<ChunkKey[]>(
        async connection => [.. (await connection.QueryAsync<long>(
            """
            UPDATE chunks SET leased_until = @until WHERE job_id = @job AND leased_until <= @now
            AND first_row IN (SELECT first_row FROM chunks WHERE job_id = @job ORDER BY first_row LIMIT @window)
            RETURNING first_row
            """,
            new { job, window, now = Database.Now, until = Until(lease) })).Order().Select(row => new ChunkKey(job, row))],
        cancellation);

    /// <summary>Makes every chunk due, for when the messages on their way are known to be lost.</summary>
    public Task ReleaseAllAsync(CancellationToken cancellation) =>
        database.WriteAsync(connection => connection.ExecuteAsync("UPDATE chunks SET leased_until = 0 WHERE leased_until > 0"), cancellation);

    /// <summary>Sets a chunk's lease anew. False if the chunk is no longer wanted.</summary>
    public Task<bool> LeaseAsync(ChunkKey chunk, TimeSpan lease, CancellationToken cancellation) => database.WriteAsync(
        async connection => await connection.ExecuteAsync(
            $"UPDATE chunks SET leased_until = @until WHERE {ThisChunk}", new { chunk.Job, chunk.FirstRow, until = Until(lease) }) > 0,
        cancellation);

    /// <summary>Notes that a worker has taken a chunk, and returns its rows; null if it is no longer wanted.</summary>
    public Task<int?> BeginAsync(ChunkKey chunk, TimeSpan lease, CancellationToken cancellation) => database.WriteAsync(
        async connection =>
        {
            long? rows = await connection.ExecuteScalarAsync<long?>(
                $"UPDATE chunks SET leased_until = @until WHERE {ThisChunk} RETURNING row_count", new { chunk.Job, chunk.FirstRow, until = Until(lease) });
            await connection.ExecuteAsync(
                "UPDATE jobs SET state = @running, start_time = @now WHERE id = @Job AND state = @queued",
                new { chunk.Job, now = Database.Now, running = (long)JobState.Running, queued = (long)JobState.Queued });
            return (int?)rows;
        },
        cancellation);

    /// <summary>Stores a chunk's result, and ends the job if it was the last. False, with no change, if the chunk was already done or is no longer wanted.</summary>
    public Task<bool> FinishAsync(ChunkKey chunk, ResultBlock result, string? warning, CancellationToken cancellation)
    {
        var values = new { chunk.Job, chunk.FirstRow, rows = (long)result.RowCount, block = result.ToByteArray(), warning, now = Database.Now, succeeded = (long)JobState.Succeeded };
        return database.WriteAsync(
            async connection =>
            {
                if (await connection.ExecuteAsync($"DELETE FROM chunks WHERE {ThisChunk}", values) == 0)
                    return false;
                await connection.ExecuteAsync("INSERT INTO results (job_id, first_row, row_count, block) VALUES (@Job, @FirstRow, @rows, @block)", values);
                await connection.ExecuteAsync("UPDATE jobs SET done = done + @rows, chunk_warning = COALESCE(chunk_warning, @warning) WHERE id = @Job", values);
                await connection.ExecuteAsync("UPDATE jobs SET state = @succeeded, end_time = @now WHERE id = @Job AND done = total", values);
                return true;
            },
            cancellation);
    }

    /// <summary>Makes a chunk due again, and returns how often it has now failed.</summary>
    public Task<long> FailAsync(ChunkKey chunk, CancellationToken cancellation) => database.WriteAsync(
        connection => connection.ExecuteScalarAsync<long>(
            $"UPDATE chunks SET failures = failures + 1, leased_until = 0 WHERE {ThisChunk} RETURNING failures", new { chunk.Job, chunk.FirstRow }),
        cancellation);

    private static long Until(TimeSpan lease) => Database.Now + (long)lease.TotalMilliseconds;
}
