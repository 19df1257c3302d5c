using System.Diagnostics;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using PricingGrid.Jobs;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace PricingGrid.Gateway;

/// <summary>
/// Asks the broker itself, since a bus that only sends calls itself healthy during an outage, and learns of a missing right
/// only with its first job. Checks within a second share an answer.
/// </summary>
internal sealed class BrokerHealth(BrokerAddress broker, bool sendsChunks) : IHealthCheck
{
    private static readonly TimeSpan AnswerLifetime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(5);

    private readonly Lock asking = new();
    private Task<HealthCheckResult>? answer;
    private long askedAt;

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        lock (asking)
        {
            if (answer is null || (answer.IsCompleted && Stopwatch.GetElapsedTime(askedAt) > AnswerLifetime))
            {
                askedAt = Stopwatch.GetTimestamp();
                answer = AskAsync();
            }

            return answer.WaitAsync(cancellationToken);
        }
    }

    private async Task<HealthCheckResult> AskAsync()
    {
        using var timeout = new CancellationTokenSource(AnswerTimeout);
        try
        {
            await using IConnection connection = await broker.ConnectAsync("pricinggrid readiness", timeout.Token);
            if (sendsChunks)
                await BrokerRights.CheckSendingChunksAsync(connection, timeout.Token);
            await connection.CloseAsync(timeout.Token);
            return HealthCheckResult.Healthy();
        }
        catch (Exception failure) when (failure is IOException or RabbitMQClientException or OperationCanceledException)
        {
            return HealthCheckResult.Unhealthy(BrokerFailure.Describe(failure));
        }
    }
}
