namespace PricingGrid.Storage;

/// <summary>
/// A table with a large value for each chunk of a job. Its rows are deleted a few megabytes at a time. SQLite overwrites what it deletes
/// through its log, so one transaction would need as much free disk as the job takes, and would hold up every other writer.
/// </summary>
internal sealed record BlobTable(string Name, string BlobColumn)
{
    private const int BytesPerTransaction = 2 << 20;
    private const int MaxRowsPerTransaction = 256;

    public static BlobTable Inputs { get; } = new("inputs", "input");

    public static BlobTable Results { get; } = new("results", "block");

    public Task DeleteJobAsync(Database database, string job, CancellationToken cancellation) =>
        DeleteJobAsync(database, job, condition: "TRUE", cancellation);

    /// <summary>Deletes a job's rows for as long as the SQL <paramref name="condition"/> holds for them. False if there were none.</summary>
    public async Task<bool> DeleteJobAsync(
        Database database,
        string job,
        string condition,
        CancellationToken cancellation
    )
    {
        string listSizes = $"""
            SELECT first_row, CAST(LENGTH({BlobColumn}) AS BIGINT) FROM {Name}
            WHERE job_id = @job AND {condition} ORDER BY first_row LIMIT {MaxRowsPerTransaction}
            """;
        string delete = $"DELETE FROM {Name} WHERE job_id = @job AND first_row <= @last AND {condition}";
        bool hasDeleted = false;
        while (true)
        {
            var sizes = await database.QueryAsync<(long FirstRow, long Bytes)>(listSizes, new { job }, cancellation);
            if (LastOfBatch(sizes) is not { } last)
                return hasDeleted;
            await database.ExecuteAsync(delete, new { job, last }, cancellation);
            hasDeleted = true;
        }
    }

    private static long? LastOfBatch(IEnumerable<(long FirstRow, long Bytes)> sizes)
    {
        long? last = null;
        long totalBytes = 0;
        foreach ((long firstRow, long bytes) in sizes)
        {
            totalBytes += bytes;
            if (last is not null && totalBytes > BytesPerTransaction)
                break;
            last = firstRow;
        }

        return last;
    }
}
