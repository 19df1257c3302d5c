using System.Threading.RateLimiting;

namespace PricingGrid.Jobs;

/// <summary>A process's places for running chunks, given out in the order of asking. One chunk may take them all, and so run alone.</summary>
internal sealed class WorkerSlots(int count) : IDisposable
{
    private readonly ConcurrencyLimiter limiter = new(
        new ConcurrencyLimiterOptions
        {
            PermitLimit = count,
            QueueLimit = int.MaxValue,
            QueueProcessingOrder = QueueProcessingOrder.OldestFirst,
        }
    );

    public async Task RunAsync(bool alone, Func<Task> work, CancellationToken cancellation)
    {
        using RateLimitLease slots = await limiter.AcquireAsync(alone ? count : 1, cancellation);

        // The queue has no limit, so a request fails only when the process is stopping.
        ObjectDisposedException.ThrowIf(!slots.IsAcquired, this);
        await work();
    }

    public void Dispose() => limiter.Dispose();
}
