using System.Buffers;
using System.Buffers.Binary;
using System.Threading.RateLimiting;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace PricingGrid.Gateway;

/// <summary>Lets large requests in two at a time, so that many together cannot fill the memory. Small ones never wait.</summary>
internal sealed class LargeRequests : IMiddleware, IDisposable
{
    public const int SmallBytes = 256 << 10;

    // A gRPC message starts with a flag for compression and its length.
    private const int PrefixBytes = 5;

    private readonly ConcurrencyLimiter turns = new(new() { PermitLimit = 2, QueueLimit = 64 });

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (
            HttpErrors.IsGrpc(context.Request)
            && context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is { Method.Type: MethodType.Unary }
        )
        {
            ReadOnlySequence<byte> start = (await context.Request.BodyReader.ReadAsync(context.RequestAborted)).Buffer;
            bool isSmall = IsSmall(start);
            context.Request.BodyReader.AdvanceTo(start.Start);
            if (!isSmall)
                await TakeTurnAsync(context);
        }

        await next(context);
    }

    /// <summary>The turn lasts until the request has been answered.</summary>
    public async Task TakeTurnAsync(HttpContext context)
    {
        RateLimitLease turn = await turns.AcquireAsync(cancellationToken: context.RequestAborted);
        context.Response.RegisterForDispose(turn);
        if (!turn.IsAcquired)
            throw new RpcException(
                new Status(StatusCode.ResourceExhausted, "Too many large requests are waiting. Try again shortly.")
            );
    }

    public void Dispose() => turns.Dispose();

    private static bool IsSmall(ReadOnlySequence<byte> start)
    {
        Span<byte> prefix = stackalloc byte[PrefixBytes];
        return new SequenceReader<byte>(start).TryCopyTo(prefix)
            && prefix[0] == 0
            && BinaryPrimitives.ReadUInt32BigEndian(prefix[1..]) <= SmallBytes;
    }
}
