using System.Data.Common;
using System.Diagnostics;
using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>A job that has been checked.</summary>
/// <param name="Id">From <see cref="JobStore.NewId"/>.</param>
/// <param name="Request">What every worker loads.</param>
/// <param name="Digest">A hash of all that was submitted.</param>
/// <param name="Rows">The rows in all.</param>
/// <param name="RowsPerChunk">Null for a job whose chunks are the inputs already stored under its id.</param>
/// <param name="Warnings">One line each.</param>
internal sealed record NewJob(
    string Id,
    SubmitJobRequest Request,
    string Digest,
    long Rows,
    long? RowsPerChunk,
    IEnumerable<string> Warnings
);

/// <summary>The current tenant's jobs: the request, the progress and the results. Another's job is not found.</summary>
internal sealed class JobStore(Database database)
{
    private const string SelectJob = """
        SELECT id, request_id AS RequestId, state, done, total, error, warnings, engines, chunk_warning AS ChunkWarning,
               create_time AS CreateTime, start_time AS StartTime, end_time AS EndTime
        FROM jobs
        """;

    private const string AddEvenChunks = """
        WITH RECURSIVE starts (first_row) AS (
            SELECT CAST(0 AS BIGINT) UNION ALL SELECT first_row + @RowsPerChunk FROM starts WHERE first_row + @RowsPerChunk < @Rows)
        INSERT INTO chunks (job_id, first_row, row_count)
        SELECT @Id, first_row, CASE WHEN first_row + @RowsPerChunk < @Rows THEN @RowsPerChunk ELSE @Rows - first_row END FROM starts
        """;

    private const string AddChunksOfInputs =
        "INSERT INTO chunks (job_id, first_row, row_count) SELECT job_id, first_row, row_count FROM inputs WHERE job_id = @Id";

    /// <summary>Ids sort by the time at which they were made.</summary>
    public static string NewId() => Guid.CreateVersion7().ToString("N");

    /// <summary>Stores a job with all its chunks, or finds the one that its request id already made.</summary>
    public Task<Job> AddAsync(NewJob job, long maxBacklog, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
            {
                string? requestId = job.Request.RequestId.Length > 0 ? job.Request.RequestId : null;
                await CheckBacklogAsync(connection, job.Request.RequestId, maxBacklog);
                int added = await connection.ExecuteAsync(
                    """
                    INSERT INTO jobs (id, tenant, trace, request_id, request, digest, warnings, total, create_time, state)
                    VALUES (@Id, @tenant, @trace, @requestId, @request, @Digest, @warnings, @Rows, @now, @queued) ON CONFLICT DO NOTHING
                    """,
                    new
                    {
                        job.Id,
                        tenant = Tenant.Current,
                        trace = Activity.Current?.Id,
                        requestId,
                        request = job.Request.ToByteArray(),
                        job.Digest,
                        warnings = Storable(string.Join('\n', job.Warnings)),
                        job.Rows,
                        now = Database.Now,
                        queued = (long)JobState.Queued,
                    }
                );
                if (added == 0)
                    return await RepeatedAsync(connection, job);

                await connection.ExecuteAsync(
                    job.RowsPerChunk is null ? AddChunksOfInputs : AddEvenChunks,
                    new
                    {
                        job.Id,
                        job.Rows,
                        job.RowsPerChunk,
                    }
                );
                return
                    await connection.ExecuteScalarAsync<long>(
                        "SELECT COALESCE(SUM(row_count), 0) FROM chunks WHERE job_id = @Id",
                        new { job.Id }
                    ) == job.Rows
                    ? await GetAsync(connection, job.Id)
                    : throw new RpcException(
                        new Status(
                            StatusCode.Aborted,
                            "The upload stood still for so long that its first rows were dropped. Send it again."
                        )
                    );
            },
            cancellation
        );

    /// <summary>Refuses a job for which there is no room, unless it may be a repeat.</summary>
    public Task CheckBacklogAsync(string requestId, long maxBacklog, CancellationToken cancellation) =>
        database.ReadAsync(connection => CheckBacklogAsync(connection, requestId, maxBacklog), cancellation);

    public Task<Job> GetAsync(string id, CancellationToken cancellation) =>
        database.ReadAsync(connection => GetAsync(connection, id), cancellation);

    public Task<SubmitJobRequest> GetRequestAsync(string id, CancellationToken cancellation) =>
        database.ReadAsync(
            async connection =>
                SubmitJobRequest.Parser.ParseFrom(
                    await connection.ExecuteScalarAsync<byte[]>(
                        "SELECT request FROM jobs WHERE id = @id AND tenant = @tenant",
                        Own(id)
                    ) ?? throw NotFound(id)
                ),
            cancellation
        );

    /// <summary>The newest jobs, or the newest of those older than the id <paramref name="before"/>.</summary>
    public async Task<Job[]> ListAsync(JobState? state, string? before, int count, CancellationToken cancellation) =>
        [
            .. (
                await database.ReadAsync(
                    connection =>
                        connection.QueryAsync<Row>(
                            $"{SelectJob} WHERE tenant = @tenant AND {(state is null ? "TRUE" : "state = @state")} AND {(before is null ? "TRUE" : "id < @before")} ORDER BY id DESC LIMIT @count",
                            new
                            {
                                tenant = Tenant.Current,
                                state = (long?)state,
                                before,
                                count,
                            }
                        ),
                    cancellation
                )
            ).Select(row => row.ToJob()),
        ];

    /// <summary>The jobs of every tenant that ended longer ago than this.</summary>
    public Task<IEnumerable<(string Id, string Tenant)>> ListEndedAsync(TimeSpan ago, CancellationToken cancellation) =>
        database.ReadAsync(
            connection =>
                connection.QueryAsync<(string, string)>(
                    "SELECT id, tenant FROM jobs WHERE end_time < @time",
                    new { time = Database.After(-ago) }
                ),
            cancellation
        );

    /// <summary>Removes all trace of a job. False if there was none.</summary>
    public Task<bool> DeleteAsync(string id, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
            {
                if (!await IsOwnAsync(connection, id))
                    return false;
                await DropWorkAsync(connection, id);
                await connection.ExecuteAsync("DELETE FROM inputs WHERE job_id = @id", new { id });
                await connection.ExecuteAsync("DELETE FROM results WHERE job_id = @id", new { id });
                return await connection.ExecuteAsync("DELETE FROM jobs WHERE id = @id", new { id }) > 0;
            },
            cancellation
        );

    /// <summary>Ends a job early and drops its remaining work. One that has already ended stays as it is.</summary>
    public Task<Job> EndAsync(string id, JobState state, string error, CancellationToken cancellation) =>
        database.WriteAsync(
            async connection =>
            {
                if (!await IsOwnAsync(connection, id))
                    throw NotFound(id);
                await DropWorkAsync(connection, id);
                await connection.ExecuteAsync(
                    "UPDATE jobs SET state = @state, error = @error, end_time = @now WHERE id = @id AND state <= @running",
                    new
                    {
                        id,
                        state = (long)state,
                        error = Storable(error),
                        now = Database.Now,
                        running = (long)JobState.Running,
                    }
                );
                return await GetAsync(connection, id);
            },
            cancellation
        );

    /// <summary>The stored block that holds a row, or null if that row is not done.</summary>
    public Task<ResultBlock?> FindResultAsync(string id, long row, CancellationToken cancellation) =>
        database.ReadAsync(
            async connection =>
                await connection.ExecuteScalarAsync<byte[]>(
                    """
                    SELECT block FROM results WHERE job_id = @id AND first_row + row_count > @row
                    AND first_row = (SELECT MAX(first_row) FROM results WHERE job_id = @id AND first_row <= @row)
                    AND EXISTS (SELECT 1 FROM jobs WHERE id = @id AND tenant = @tenant)
                    """,
                    new
                    {
                        id,
                        row,
                        tenant = Tenant.Current,
                    }
                )
                    is { } block
                    ? ResultBlock.Parser.ParseFrom(block)
                    : null,
            cancellation
        );

    public static RpcException NotFound(string id) =>
        new(new Status(StatusCode.NotFound, $"There is no job with the id {Text.Quoted(id)}."));

    private static async Task<long> CheckBacklogAsync(DbConnection connection, string requestId, long maxBacklog)
    {
        long backlog = await connection.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM jobs WHERE tenant = @tenant AND state <= @running AND NOT EXISTS (SELECT 1 FROM jobs WHERE tenant = @tenant AND request_id = @requestId)",
            new
            {
                tenant = Tenant.Current,
                requestId,
                running = (long)JobState.Running,
            }
        );
        return backlog < maxBacklog
            ? backlog
            : throw new RpcException(
                new Status(
                    StatusCode.ResourceExhausted,
                    $"The backlog is full: {backlog:N0} of your jobs have not ended, and --max-backlog is {maxBacklog:N0}. Try again later, or cancel one."
                )
            );
    }

    // Chunks before the job, as when a result is stored, so that the two cannot deadlock.
    private static Task<int> DropWorkAsync(DbConnection connection, string id) =>
        connection.ExecuteAsync("DELETE FROM chunks WHERE job_id = @id", new { id });

    private static async Task<bool> IsOwnAsync(DbConnection connection, string id) =>
        await connection.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM jobs WHERE id = @id AND tenant = @tenant",
            Own(id)
        ) > 0;

    private static async Task<Job> RepeatedAsync(DbConnection connection, NewJob job)
    {
        (string id, string digest) = await connection.QuerySingleAsync<(string, string)>(
            "SELECT id, digest FROM jobs WHERE tenant = @tenant AND request_id = @RequestId",
            new { tenant = Tenant.Current, job.Request.RequestId }
        );
        return digest == job.Digest
            ? await GetAsync(connection, id)
            : throw new RpcException(
                new Status(
                    StatusCode.AlreadyExists,
                    $"requestId: {Text.Quoted(job.Request.RequestId)} already made job {id}, with other content."
                )
            );
    }

    private static async Task<Job> GetAsync(DbConnection connection, string id) =>
        (
            await connection.QuerySingleOrDefaultAsync<Row>($"{SelectJob} WHERE id = @id AND tenant = @tenant", Own(id))
        )?.ToJob() ?? throw NotFound(id);

    // PostgreSQL fails on a NUL in text, which would look like an outage.
    private static object Own(string id) =>
        id.Contains('\0') ? throw NotFound(id) : new { id, tenant = Tenant.Current };

    private static string Storable(string text) => text.Replace('\0', ' ');

    private sealed class Row
    {
        public string Id { get; init; } = "";
        public string? RequestId { get; init; }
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
                State = (JobState)State,
                Done = Done,
                Total = Total,
                Error = Error,
                Warnings = { $"{Warnings}\n{ChunkWarning}".Split('\n', StringSplitOptions.RemoveEmptyEntries) },
                EngineVersions = { Engines.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
                CreateTime = Time(CreateTime),
                StartTime = Time(StartTime),
                EndTime = Time(EndTime),
            };

        private static Timestamp? Time(long? milliseconds) =>
            milliseconds is { } time ? DateTimeOffset.FromUnixTimeMilliseconds(time).ToTimestamp() : null;
    }
}
