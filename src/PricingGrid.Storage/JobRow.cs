using Google.Protobuf.WellKnownTypes;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>The columns of the table <c>jobs</c> that callers see.</summary>
internal sealed class JobRow
{
    public const string Select = $"""
        SELECT id, request_id AS RequestId, name, state, total, error, warnings, engines, chunk_warning AS ChunkWarning,
               create_time AS CreateTime, start_time AS StartTime, end_time AS EndTime,
               CASE WHEN end_time IS NULL THEN ({RowsDoneSoFar}) ELSE done END AS Done
        FROM jobs
        """;

    // The column `done` is written only when a job ends. Until then, the rows that are done are all those before its first
    // remaining chunk, and the results after that. Chunks are sent in order, so those results are few, however large the job is.
    private const string RowsDoneSoFar = """
        SELECT CAST(COALESCE(remaining.first_row, total) + (
            SELECT COALESCE(SUM(row_count), 0) FROM results
            WHERE job_id = jobs.id AND first_row > remaining.first_row) AS BIGINT)
        FROM (SELECT MIN(first_row) AS first_row FROM chunks WHERE job_id = jobs.id) AS remaining
        """;

    public string Id { get; init; } = "";
    public string? RequestId { get; init; }
    public string Name { get; init; } = "";
    public long State { get; init; }
    public long Done { get; init; }
    public long Total { get; init; }
    public string Error { get; init; } = "";
    public string Warnings { get; init; } = "";
    public string Engines { get; init; } = "";
    public string? ChunkWarning { get; init; }
    public long CreateTime { get; init; }
    public long? StartTime { get; init; }
    public long? EndTime { get; init; }

    public Job ToJob() =>
        new()
        {
            Id = Id,
            RequestId = RequestId ?? "",
            Name = Name,
            State = (JobState)State,
            Done = Done,
            Total = Total,
            Error = Error,
            Warnings = { $"{Warnings}\n{ChunkWarning}".Split('\n', StringSplitOptions.RemoveEmptyEntries) },
            EngineVersions = { Engines.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
            CreateTime = ToTimestamp(CreateTime),
            StartTime = ToTimestamp(StartTime),
            EndTime = ToTimestamp(EndTime),
        };

    private static Timestamp? ToTimestamp(long? milliseconds) =>
        milliseconds is { } time ? DateTimeOffset.FromUnixTimeMilliseconds(time).ToTimestamp() : null;
}
