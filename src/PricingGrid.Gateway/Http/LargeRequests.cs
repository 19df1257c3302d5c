using System.Threading.RateLimiting;
using Grpc.Core;

namespace PricingGrid.Gateway;

/// <summary>Lets large messages in two at a time, so that many together cannot fill the memory. Small ones never wait.</summary>
internal sealed class LargeRequests : IDisposable
{
    public const int SmallBytes = 256 << 10;

    private readonly ConcurrencyLimiter turns = new(new() { PermitLimit = 2, QueueLimit = 64 });

    /// <summary>The turn lasts until it is disposed.</summary>
    public async Task<IDisposable> TakeTurnAsync(CancellationToken cancellation)
    {
        RateLimitLease turn = await turns.AcquireAsync(cancellationToken: cancellation);
        if (turn.IsAcquired)
            return turn;

        const string Reason = "Too many large requests are waiting. Try again shortly.";
        throw new RpcException(new Status(StatusCode.ResourceExhausted, Reason));
    }

    public void Dispose() => turns.Dispose();
}
