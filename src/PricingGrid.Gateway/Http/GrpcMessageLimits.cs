using System.Buffers;
using System.IO.Pipelines;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace PricingGrid.Gateway;

/// <summary>
/// Looks at each large or compressed gRPC message before it is parsed, which is when it grows in memory.
/// The message waits for its turn, and is refused if it unpacks past the limit on size or has too many list entries.
/// </summary>
internal sealed class GrpcMessageLimits(RequestDelegate next, GatewayLimits limits, LargeRequests largeRequests)
{
    public async Task InvokeAsync(HttpContext context)
    {
        GrpcMethodMetadata? method = context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>();
        if (method is not null && HttpErrors.IsGrpc(context.Request))
        {
            // Kestrel would cap a single call at 30,000,000 bytes. The gRPC server applies the configured limit.
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;

            if (method.Method.Type != MethodType.Unary)
            {
                CheckMessages(context, method, streamTurns: largeRequests);
            }
            else if (!await StartsSmallAsync(context))
            {
                // A single call takes its turn before its bytes are read, and keeps it until it has been answered.
                context.Response.RegisterForDispose(await largeRequests.TakeTurnAsync(context.RequestAborted));
                CheckMessages(context, method, streamTurns: null);
            }
        }

        await next(context);
    }

    private static async Task<bool> StartsSmallAsync(HttpContext context)
    {
        PipeReader body = context.Request.BodyReader;
        ReadOnlySequence<byte> start = (await body.ReadAsync(context.RequestAborted)).Buffer;
        bool isSmall = GrpcFrame.Peek(start) is { IsSmall: true };
        body.AdvanceTo(start.Start);
        return isSmall;
    }

    private static MessageDescriptor RequestType(GrpcMethodMetadata method) =>
        GrpcReflection.DescriptorOf(method.ServiceType).FindMethodByName(method.Method.Name).InputType;

    private void CheckMessages(HttpContext context, GrpcMethodMetadata method, LargeRequests? streamTurns)
    {
        string? encoding = context.Request.Headers["grpc-encoding"];
        var body = new CheckedBody(context.Request.BodyReader, Check, streamTurns);
        context.Features.Set<IRequestBodyPipeFeature>(body);
        context.Response.RegisterForDispose(body);

        int Check(GrpcFrame frame, ReadOnlySequence<byte> buffer)
        {
            ReadOnlyMemory<byte> message = frame.ReadMessage(buffer, encoding, limits.MaxGrpcBytes);
            if (message.Length > limits.MaxGrpcBytes)
            {
                string reason = $"The request is too large: one message may have {limits.MaxMessageBytes:N0} bytes.";
                throw new RpcException(new Status(StatusCode.ResourceExhausted, reason));
            }

            if (ListEntryCounter.FindExcess(RequestType(method), message.Span, limits.ListEntries) is { } field)
                throw limits.ListEntries.Refusal(field).ToRpcException();
            return message.Length;
        }
    }

    /// <summary>
    /// The request's body, as the gRPC server reads it. The server consumes one whole message at a time,
    /// so the buffer of every read starts at a frame.
    /// </summary>
    /// <param name="body">Kestrel's reader.</param>
    /// <param name="check">Throws if the message at the buffer's start is refused, and otherwise returns its unpacked length.</param>
    /// <param name="streamTurns">Given for a stream. Its large message has a turn from when it is whole until the next is asked for.</param>
    private sealed class CheckedBody(
        PipeReader body,
        Func<GrpcFrame, ReadOnlySequence<byte>, int> check,
        LargeRequests? streamTurns
    ) : PipeReader, IRequestBodyPipeFeature, IDisposable
    {
        private IDisposable? turn;

        public PipeReader Reader => this;

        public override async ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default)
        {
            EndTurn();
            ReadResult read = await body.ReadAsync(cancellationToken);
            if (GrpcFrame.Peek(read.Buffer) is not { IsSmall: false } frame || !frame.IsWholeIn(read.Buffer))
                return read;

            try
            {
                int length = check(frame, read.Buffer);
                if (streamTurns is not null && length > LargeRequests.SmallBytes)
                    turn = await streamTurns.TakeTurnAsync(cancellationToken);
                return read;
            }
            catch
            {
                body.AdvanceTo(read.Buffer.End);
                throw;
            }
        }

        public override bool TryRead(out ReadResult result)
        {
            result = default;
            return false;
        }

        public override void AdvanceTo(SequencePosition consumed) => body.AdvanceTo(consumed);

        public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
            body.AdvanceTo(consumed, examined);

        public override void CancelPendingRead() => body.CancelPendingRead();

        public override void Complete(Exception? exception = null) => body.Complete(exception);

        public void Dispose() => EndTurn();

        private void EndTurn() => Interlocked.Exchange(ref turn, null)?.Dispose();
    }
}
