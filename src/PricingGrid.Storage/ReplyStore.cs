using System.Text;
using PricingGrid.Api.V1;

namespace PricingGrid.Storage;

/// <summary>An answer that is owed to someone who submitted a job by queue.</summary>
internal sealed record Reply(string Id, string Job, string ReplyTo, string CorrelationId);

/// <summary>The outbox of answers. One is due when its job has ended or is gone, and is leased while a gateway sends it.</summary>
internal sealed class ReplyStore(Database database)
{
    private const string IsDue =
        "leased_until <= @now AND NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.id = job_id AND state <= @running)";

    public Task<int> AddAsync(string job, string replyTo, string correlationId, CancellationToken cancellation)
    {
        const string Sql =
            "INSERT INTO replies (id, job_id, reply_to, correlation_id) VALUES (@id, @job, @replyTo, @correlationId)";
        var values = new
        {
            id = JobStore.NewId(),
            job,
            replyTo = Encoding.UTF8.GetBytes(replyTo),
            correlationId = Encoding.UTF8.GetBytes(correlationId),
        };
        return database.ExecuteAsync(Sql, values, cancellation);
    }

    /// <summary>Leases the answers that are due, and writes nothing if none is. Two callers never get the same one.</summary>
    public async Task<Reply[]> ClaimAsync(TimeSpan lease, CancellationToken cancellation)
    {
        const string CountDue = $"SELECT COUNT(*) FROM replies WHERE {IsDue}";
        const string LeaseDue =
            $"UPDATE replies SET leased_until = @until WHERE {IsDue} RETURNING id, job_id, reply_to, correlation_id";
        var values = new
        {
            now = Database.Now,
            until = Database.After(lease),
            running = (long)JobState.Running,
        };
        if (await database.QueryValueAsync<long>(CountDue, values, cancellation) == 0)
            return [];

        var rows = await database.ExecuteReturningAsync<(string, string, byte[], byte[])>(
            LeaseDue,
            values,
            cancellation
        );
        return [.. rows.Select(ToReply)];
    }

    public Task RemoveAsync(Reply reply, CancellationToken cancellation) =>
        database.ExecuteAsync("DELETE FROM replies WHERE id = @Id", new { reply.Id }, cancellation);

    private static Reply ToReply((string Id, string Job, byte[] ReplyTo, byte[] CorrelationId) row) =>
        new(row.Id, row.Job, Encoding.UTF8.GetString(row.ReplyTo), Encoding.UTF8.GetString(row.CorrelationId));
}
