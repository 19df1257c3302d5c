using System.Text;
using Dapper;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>An answer that is owed to someone who submitted a job by queue.</summary>
internal sealed record Reply(string Id, string Job, string ReplyTo, string CorrelationId);

/// <summary>The outbox of answers. One is due when its job has ended or is gone, and is leased while a gateway sends it.</summary>
internal sealed class ReplyStore(Database database)
{
    private const string IsDue =
        "leased_until <= @now AND NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.id = job_id AND state <= @running)";

    public Task<int> AddAsync(string job, string replyTo, string correlationId, CancellationToken cancellation) =>
        database.WriteAsync(
            connection =>
                connection.ExecuteAsync(
                    "INSERT INTO replies (id, job_id, reply_to, correlation_id) VALUES (@id, @job, @replyTo, @correlationId)",
                    new
                    {
                        id = JobStore.NewId(),
                        job,
                        replyTo = Encoding.UTF8.GetBytes(replyTo),
                        correlationId = Encoding.UTF8.GetBytes(correlationId),
                    }
                ),
            cancellation
        );

    /// <summary>Leases the answers that are due, and writes nothing if none is. Two callers never get the same one.</summary>
    public async Task<Reply[]> ClaimAsync(TimeSpan lease, CancellationToken cancellation)
    {
        var values = new
        {
            now = Database.Now,
            until = Database.After(lease),
            running = (long)JobState.Running,
        };
        if (
            await database.ReadAsync(
                connection =>
                    connection.ExecuteScalarAsync<long>($"SELECT COUNT(*) FROM replies WHERE {IsDue}", values),
                cancellation
            ) == 0
        )
            return [];

        IEnumerable<(string Id, string Job, byte[] ReplyTo, byte[] CorrelationId)> rows = await database.WriteAsync(
            connection =>
                connection.QueryAsync<(string, string, byte[], byte[])>(
                    $"UPDATE replies SET leased_until = @until WHERE {IsDue} RETURNING id, job_id, reply_to, correlation_id",
                    values
                ),
            cancellation
        );
        return
        [
            .. rows.Select(row => new Reply(
                row.Id,
                row.Job,
                Encoding.UTF8.GetString(row.ReplyTo),
                Encoding.UTF8.GetString(row.CorrelationId)
            )),
        ];
    }

    public Task RemoveAsync(Reply reply, CancellationToken cancellation) =>
        database.WriteAsync(
            connection => connection.ExecuteAsync("DELETE FROM replies WHERE id = @Id", new { reply.Id }),
            cancellation
        );
}
