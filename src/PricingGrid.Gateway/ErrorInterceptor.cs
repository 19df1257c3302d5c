using Grpc.Core;
using Grpc.Core.Interceptors;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

/// <summary>Turns a <see cref="BadRequestException"/> from any call into its status, and refuses an answer that holds NaN or infinity.</summary>
internal sealed class ErrorInterceptor : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            TResponse answer = await continuation(request, context);
            FiniteNumbers.Check(answer);
            return answer;
        }
        catch (BadRequestException refusal)
        {
            throw refusal.ToRpcException();
        }
    }

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation
    ) => UnaryServerHandler<IAsyncStreamReader<TRequest>, TResponse>(requestStream, context, continuation.Invoke);

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (BadRequestException refusal)
        {
            throw refusal.ToRpcException();
        }
    }
}
