using System.Data.Common;
using System.Diagnostics;
using Dapper;
using Google.Protobuf;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>The statements of the one transaction that stores a job and its chunks.</summary>
internal static class JobInsertion
{
    private const string InsertJob = """
        INSERT INTO jobs (id, tenant, trace, request_id, name, request, digest, warnings, total, create_time, state)
        VALUES (@Id, @tenant, @trace, @requestId, @Name, @request, @Digest, @warnings, @Rows, @now, @queued)
        ON CONFLICT DO NOTHING
        """;

    private const string InsertEvenChunks = """
        WITH RECURSIVE starts (first_row) AS (
            SELECT CAST(0 AS BIGINT)
            UNION ALL
            SELECT first_row + @RowsPerChunk FROM starts WHERE first_row + @RowsPerChunk < @Rows)
        INSERT INTO chunks (job_id, first_row, row_count)
        SELECT @Id, first_row, CASE WHEN first_row + @RowsPerChunk < @Rows THEN @RowsPerChunk ELSE @Rows - first_row END
        FROM starts
        """;

    private const string InsertChunksOfInputs = """
        INSERT INTO chunks (job_id, first_row, row_count)
        SELECT job_id, first_row, row_count FROM inputs WHERE job_id = @Id
        """;

    /// <summary>Returns the new job's id, or that of the job which its request id has already made.</summary>
    public static async Task<string> InsertAsync(DbConnection connection, NewJob job)
    {
        string requestId = job.Request.RequestId;
        var values = new
        {
            job.Id,
            tenant = Tenant.Current,
            trace = Activity.Current?.Id,
            requestId = requestId.Length > 0 ? requestId : null,
            job.Request.Name,
            request = job.Request.ToByteArray(),
            job.Digest,
            warnings = Database.WithoutNul(string.Join('\n', job.Warnings)),
            job.Rows,
            now = Database.Now,
            queued = (long)JobState.Queued,
        };
        bool isRepeat = await connection.ExecuteAsync(InsertJob, values) == 0;
        if (isRepeat)
            return await FindOriginalAsync(connection, job);

        await InsertChunksAsync(connection, job);
        return job.Id;
    }

    /// <summary>Refuses a job for which there is no room, unless its request id shows that it may be a repeat.</summary>
    /// <returns>The tenant's jobs that have not ended, or 0 for a repeat.</returns>
    public static async Task<long> CheckBacklogAsync(DbConnection connection, string requestId, long maxBacklog)
    {
        const string CountBacklog = """
            SELECT COUNT(*) FROM jobs WHERE tenant = @tenant AND state <= @running
            AND NOT EXISTS (SELECT 1 FROM jobs WHERE tenant = @tenant AND request_id = @requestId)
            """;
        var values = new
        {
            tenant = Tenant.Current,
            requestId,
            running = (long)JobState.Running,
        };
        long backlog = await connection.ExecuteScalarAsync<long>(CountBacklog, values);
        if (backlog < maxBacklog)
            return backlog;

        string reason =
            $"The backlog is full: {backlog:N0} of your jobs have not ended, and --max-backlog is {maxBacklog:N0}. "
            + "Try again later, or cancel one.";
        throw new RpcException(new Status(StatusCode.ResourceExhausted, reason));
    }

    private static async Task InsertChunksAsync(DbConnection connection, NewJob job)
    {
        var values = new
        {
            job.Id,
            job.Rows,
            job.RowsPerChunk,
        };
        await connection.ExecuteAsync(job.RowsPerChunk is null ? InsertChunksOfInputs : InsertEvenChunks, values);

        long rowsInChunks = await connection.ExecuteScalarAsync<long>(
            "SELECT COALESCE(SUM(row_count), 0) FROM chunks WHERE job_id = @Id",
            new { job.Id }
        );
        if (rowsInChunks != job.Rows)
        {
            const string Reason = "The upload stood still for so long that its first rows were dropped. Send it again.";
            throw new RpcException(new Status(StatusCode.Aborted, Reason));
        }
    }

    private static async Task<string> FindOriginalAsync(DbConnection connection, NewJob repeat)
    {
        (string id, string digest) = await connection.QuerySingleAsync<(string, string)>(
            "SELECT id, digest FROM jobs WHERE tenant = @tenant AND request_id = @RequestId",
            new { tenant = Tenant.Current, repeat.Request.RequestId }
        );
        if (digest == repeat.Digest)
            return id;

        string reason =
            $"requestId: {Text.Quoted(repeat.Request.RequestId)} already made job {id}, with other content.";
        throw new RpcException(new Status(StatusCode.AlreadyExists, reason));
    }
}
