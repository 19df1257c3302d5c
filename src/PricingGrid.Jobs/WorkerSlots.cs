using System.Threading.RateLimiting;

namespace PricingGrid.Jobs;

/// <summary>A process's places for computing chunks, given out in the order of asking. One chunk may take them all, and so run alone.</summary>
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

    /// <summary>Waits for a slot, which is free again once it is disposed of.</summary>
    public Task<IDisposable> TakeOneAsync(CancellationToken cancellation) => TakeAsync(1, cancellation);

    public Task<IDisposable> TakeAllAsync(CancellationToken cancellation) => TakeAsync(count, cancellation);

    public void Dispose() => limiter.Dispose();

    private async Task<IDisposable> TakeAsync(int slots, CancellationToken cancellation)
    {
        RateLimitLease taken = await limiter.AcquireAsync(slots, cancellation);

        // The queue has no limit, so a request fails only when the process is stopping.
        ObjectDisposedException.ThrowIf(!taken.IsAcquired, this);
        return taken;
    }
}
