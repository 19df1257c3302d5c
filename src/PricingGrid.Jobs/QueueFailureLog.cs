using MassTransit;
using Microsoft.Extensions.Logging;

namespace PricingGrid.Jobs;

/// <summary>Logs why a worker cannot take chunks, once for each cause. MassTransit retries a refused declaration in silence.</summary>
internal sealed partial class QueueFailureLog(ILogger<QueueFailureLog> log) : IReceiveEndpointObserver
{
    private string? lastReason;

    public Task Faulted(ReceiveEndpointFaulted faulted)
    {
        string reason = faulted.Exception is { } failure ? BrokerFailure.Describe(failure) : "";
        if (Interlocked.Exchange(ref lastReason, reason) != reason)
            LogPaused(reason);
        return Task.CompletedTask;
    }

    public Task Ready(ReceiveEndpointReady ready)
    {
        lastReason = null;
        return Task.CompletedTask;
    }

    public Task Stopping(ReceiveEndpointStopping stopping) => Task.CompletedTask;

    public Task Completed(ReceiveEndpointCompleted completed) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "Chunks cannot be taken from the broker for now. {Reason}")]
    private partial void LogPaused(string reason);
}
