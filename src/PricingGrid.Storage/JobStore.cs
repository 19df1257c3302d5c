using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>Jobs as their callers see them: the request, the progress and the results.</summary>
internal sealed class JobStore(Database database)
{
    private const string SelectJob = """
        SELECT id, request_id AS RequestId, state, done, total, error, warnings, chunk_warning AS ChunkWarning,
               create_time AS CreateTime, start_time AS StartTime, end_time AS EndTime
        FROM jobs
        """;

    /// <summary>Stores a job with all its chunks, or finds the one that its request id already made.</summary>
    public Task<Job> AddAsync(SubmitJobRequest request, long rows, long rowsPerChunk, IEnumerable<string> warnings, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
            {
                var job = new
                {
                    id = Guid.CreateVersion7().ToString("N"),
                    requestId = request.RequestId.Length > 0 ? request.RequestId : null,
                    request = request.ToByteArray(),
                    warnings = string.Join('\n', warnings),
                    rows,
                    now = Database.Now,
                    state = (long)JobState.Queued,
                };
                int added = await connection.ExecuteAsync(
                    """
                    INSERT INTO jobs (id, request_id, request, warnings, total, create_time, state)
                    VALUES (@id, @requestId, @request, @warnings, @rows, @now, @state) ON CONFLICT DO NOTHING
                    """,
                    job);
                if (added == 0)
                    return await RepeatedAsync(connection, request);

                await connection.ExecuteAsync(
                    """
                    WITH RECURSIVE starts (first_row) AS (
                        SELECT CAST(0 AS BIGINT) UNION ALL SELECT first_row + @rowsPerChunk FROM starts WHERE first_row + @rowsPerChunk < @rows)
                    INSERT INTO chunks (job_id, first_row, row_count)
                    SELECT @id, first_row, CASE WHEN first_row + @rowsPerChunk < @rows THEN @rowsPerChunk ELSE @rows - first_row END FROM starts
                    """,
                    new { job.id, rows, rowsPerChunk });
                return await GetAsync(connection, job.id);
            },
            cancellation);

    public Task<Job> GetAsync(string id, CancellationToken cancellation) => database.ReadAsync(connection => GetAsync(connection, id), cancellation);

    public Task<SubmitJobRequest> GetRequestAsync(string id, CancellationToken cancellation) => database.ReadAsync(
        async connection => SubmitJobRequest.Parser.ParseFrom(
            await connection.ExecuteScalarAsync<byte[]>("SELECT request FROM jobs WHERE id = @id", new { id = Checked(id) }) ?? throw Unknown(id)),
        cancellation);

    /// <summary>The ids of the jobs that have not ended, oldest first.</summary>
    public Task<IEnumerable<string>> ActiveAsync(CancellationToken cancellation) => database.ReadAsync(
        connection => connection.QueryAsync<string>("SELECT id FROM jobs WHERE state <= @running ORDER BY id", new { running = (long)JobState.Running }),
        cancellation);

    /// <summary>Ends a job early and drops its remaining work. One that has already ended stays as it is.</summary>
    public Task<Job> EndAsync(string id, JobState state, string error, CancellationToken cancellation) => database.WriteAsync(
        async connection =>
        {
            // Chunks before the job, as when a result is stored, so that the two cannot deadlock.
            await connection.ExecuteAsync("DELETE FROM chunks WHERE job_id = @id", new { id = Checked(id) });
            await connection.ExecuteAsync(
                "UPDATE jobs SET state = @state, error = @error, end_time = @now WHERE id = @id AND state <= @running",
                new { id, state = (long)state, error, now = Database.Now, running = (long)JobState.Running });
            return await GetAsync(connection, id);
        },
        cancellation);

    /// <summary>The stored block that holds a row, or null if that row is not done.</summary>
    public Task<ResultBlock?> FindResultAsync(string id, long row, CancellationToken cancellation) => database.ReadAsync(
        async connection => await connection.ExecuteScalarAsync<byte[]>(
            """
            SELECT block FROM results WHERE job_id = @id AND first_row + row_count > @row
            AND first_row = (SELECT MAX(first_row) FROM results WHERE job_id = @id AND first_row <= @row)
            """,
            new { id, row }) is { } block ? ResultBlock.Parser.ParseFrom(block) : null,
        cancellation);

    private static async Task<Job> RepeatedAsync(DbConnection connection, SubmitJobRequest request)
    {
        (string id, byte[] earlier) = await connection.QuerySingleAsync<(string, byte[])>("SELECT id, request FROM jobs WHERE request_id = @RequestId", new { request.RequestId });
        return SubmitJobRequest.Parser.ParseFrom(earlier).Equals(request)
            ? await GetAsync(connection, id)
            : throw new RpcException(new Status(StatusCode.AlreadyExists, $"requestId: {Text.Quoted(request.RequestId)} already made job {id}, with other content."));
    }

    private static async Task<Job> GetAsync(DbConnection connection, string id) =>
        (await connection.QuerySingleOrDefaultAsync<Row>($"{SelectJob} WHERE id = @id", new { id = Checked(id) }))?.ToJob() ?? throw Unknown(id);

    // PostgreSQL fails on a NUL in text, which would look like an outage.
    private static string Checked(string id) => id.Contains('\0') ? throw Unknown(id) : id;

    private static RpcException Unknown(string id) => new(new Status(StatusCode.NotFound, $"There is no job with the id {Text.Quoted(id)}."));

    private sealed class Row
    {
        public string Id { get; init; } = "";
        public string? RequestId { get; init; }
        public long State { get; init; }
        public long Done { get; init; }
        public long Total { get; init; }
        public string Error { get; init; } = "";
        public string Warnings { get; init; } = "";
        public string? ChunkWarning { get; init; }
        public long CreateTime { get; init; }
        public long? StartTime { get; init; }
        public long? EndTime { get; init; }

        public Job ToJob() => new()
        {
            Id = Id,
            RequestId = RequestId ?? "",
            State = (JobState)State,
            Done = Done,
            Total = Total,
            Error = Error,
            Warnings = { $"{Warnings}\n{ChunkWarning}".Split('\n', StringSplitOptions.RemoveEmptyEntries) },
            CreateTime = Time(CreateTime),
            StartTime = Time(StartTime),
            EndTime = Time(EndTime),
        };

        private static Timestamp? Time(long? milliseconds) => milliseconds is { } time ? DateTimeOffset.FromUnixTimeMilliseconds(time).ToTimestamp() : null;
    }
}
