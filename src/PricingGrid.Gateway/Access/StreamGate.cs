using Grpc.Core;
using Grpc.Core.Interceptors;

namespace PricingGrid.Gateway;

/// <summary>Treats each message of a two-way stream as a call, or a stream would outlive its key and escape the rate limit.</summary>
internal sealed class StreamGate(Gate gate) : Interceptor
{
    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => continuation(new Admitted<TRequest>(requestStream, gate, context), responseStream, context);

    private sealed class Admitted<T>(IAsyncStreamReader<T> messages, Gate gate, ServerCallContext call)
        : IAsyncStreamReader<T>
    {
        public T Current => messages.Current;

        public async Task<bool> MoveNext(CancellationToken cancellationToken)
        {
            if (!await messages.MoveNext(cancellationToken))
                return false;
            await gate.AdmitAsync(call.GetHttpContext());
            return true;
        }
    }
}
