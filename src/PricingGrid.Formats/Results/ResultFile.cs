namespace PricingGrid.Formats;

/// <summary>Streams a job's results, from their first row, into a file. A format that can state how they were made asks for that after the last row.</summary>
internal delegate Task ResultWriter(
    IAsyncEnumerable<ResultBlock> blocks,
    Func<CancellationToken, Task<Provenance>> describeAsync,
    Stream output,
    CancellationToken cancellation
);

/// <summary>The formats of a job's results.</summary>
internal static class ResultFile
{
    /// <summary>The writer for a file's extension; null if there is none. A name with no extension is CSV.</summary>
    public static ResultWriter? WriterFor(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            "" or ".csv" or ".txt" => (blocks, _, output, cancellation) =>
                ResultCsv.WriteAsync(blocks, output, cancellation),
            ".xlsx" => ResultXlsx.WriteAsync,
            ".parquet" => ResultParquet.WriteAsync,
            _ => null,
        };

    public static bool IsWorkbook(string path) =>
        Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase);

    /// <summary>Null where the figure does not exist.</summary>
    public static double? NumberAt(this ResultColumn column, int row) =>
        column.Absent.Count > 0 && column.Absent[row] ? null : column.Numbers[row];
}
