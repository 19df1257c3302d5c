using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace PricingGrid.Gateway;

/// <summary>Asks the broker itself, since a bus that only sends calls itself healthy during an outage. Checks within a second share an answer.</summary>
internal sealed class BrokerHealth(Uri broker) : IHealthCheck
{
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
            if (answer is null || (answer.IsCompleted && Environment.TickCount64 - askedAt > 1000))
                (answer, askedAt) = (AskAsync(), Environment.TickCount64);
            return answer.WaitAsync(cancellationToken);
        }
    }

    private async Task<HealthCheckResult> AskAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        try
        {
            await using IConnection connection = await EntryChannel.ConnectAsync(
                broker,
                "pricinggrid readiness",
                patience.Token
            );
            await connection.CloseAsync(patience.Token);
            return HealthCheckResult.Healthy();
        }
        catch (Exception failure) when (failure is IOException or RabbitMQClientException or OperationCanceledException)
        {
            return HealthCheckResult.Unhealthy("The broker does not answer, or refuses this user.");
        }
    }
}
