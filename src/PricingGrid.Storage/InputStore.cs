namespace PricingGrid.Storage;

/// <summary>
/// The input of single chunks, which is a book's rows. It is stored piece by piece under the id of a job that does not yet exist,
/// so a slow upload locks nothing.
/// </summary>
internal sealed class InputStore(Database database)
{
    private const string HasNoJob = "NOT EXISTS (SELECT 1 FROM jobs WHERE id = job_id)";

    public Task AddAsync(ChunkKey chunk, long rows, byte[] input, CancellationToken cancellation)
    {
        const string Sql = """
            INSERT INTO inputs (job_id, first_row, row_count, create_time, input)
            VALUES (@Job, @FirstRow, @rows, @now, @input)
            """;
        var values = new
        {
            chunk.Job,
            chunk.FirstRow,
            rows,
            now = Database.Now,
            input,
        };
        return database.ExecuteAsync(Sql, values, cancellation);
    }

    /// <summary>Null for a chunk that has none, or whose job is gone.</summary>
    public Task<byte[]?> FindAsync(ChunkKey chunk, CancellationToken cancellation) =>
        database.QueryValueAsync<byte[]>(
            "SELECT input FROM inputs WHERE job_id = @Job AND first_row = @FirstRow",
            new { chunk.Job, chunk.FirstRow },
            cancellation
        );

    /// <summary>Erases an upload, unless it has become a job.</summary>
    public async Task DiscardAsync(string job, CancellationToken cancellation)
    {
        if (await BlobTable.Inputs.DeleteJobAsync(database, job, HasNoJob, cancellation))
            await database.EraseDeletedDataAsync(cancellation);
    }

    /// <summary>The uploads that are not jobs and have stood still for this long, as when their gateway died.</summary>
    public Task<IEnumerable<string>> ListAbandonedAsync(TimeSpan idleTime, CancellationToken cancellation) =>
        database.QueryAsync<string>(
            $"SELECT job_id FROM inputs WHERE {HasNoJob} GROUP BY job_id HAVING MAX(create_time) < @time",
            new { time = Database.After(-idleTime) },
            cancellation
        );
}
