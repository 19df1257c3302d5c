using Dapper;

namespace PricingGrid.Storage;

/// <summary>The input of single chunks. It is stored piece by piece under the id of a job that does not yet exist, so a slow upload locks nothing.</summary>
internal sealed class InputStore(Database database)
{
    private const string HasNoJob = "NOT EXISTS (SELECT 1 FROM jobs WHERE id = job_id)";

    public Task AddAsync(ChunkKey chunk, long rows, byte[] input, CancellationToken cancellation) =>
        database.WriteAsync(
            connection =>
                connection.ExecuteAsync(
                    "INSERT INTO inputs (job_id, first_row, row_count, create_time, input) VALUES (@Job, @FirstRow, @rows, @now, @input)",
                    new
                    {
                        chunk.Job,
                        chunk.FirstRow,
                        rows,
                        now = Database.Now,
                        input,
                    }
                ),
            cancellation
        );

    /// <summary>Null for a chunk that has none, or whose job is gone.</summary>
    public Task<byte[]?> FindAsync(ChunkKey chunk, CancellationToken cancellation) =>
        database.ReadAsync(
            connection =>
                connection.ExecuteScalarAsync<byte[]>(
                    "SELECT input FROM inputs WHERE job_id = @Job AND first_row = @FirstRow",
                    new { chunk.Job, chunk.FirstRow }
                ),
            cancellation
        );

    /// <summary>Drops an upload, unless it has become a job.</summary>
    public Task DiscardAsync(string job, CancellationToken cancellation) =>
        database.WriteAsync(
            connection =>
                connection.ExecuteAsync($"DELETE FROM inputs WHERE job_id = @job AND {HasNoJob}", new { job }),
            cancellation
        );

    /// <summary>The uploads that are not jobs and have stood still for this long, as when their gateway died.</summary>
    public Task<IEnumerable<string>> ListAbandonedAsync(TimeSpan still, CancellationToken cancellation) =>
        database.ReadAsync(
            connection =>
                connection.QueryAsync<string>(
                    $"SELECT job_id FROM inputs WHERE {HasNoJob} GROUP BY job_id HAVING MAX(create_time) < @time",
                    new { time = Database.After(-still) }
                ),
            cancellation
        );
}
