using System.Diagnostics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using PricingGrid.Jobs;

namespace PricingGrid.Gateway;

/// <summary>Times every single call, whether it came as gRPC or as JSON, and counts quotes.</summary>
internal sealed class CallMetrics : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        long start = Stopwatch.GetTimestamp();
        StatusCode status = StatusCode.OK;
        try
        {
            TResponse response = await continuation(request, context);
            CountQuotes(response);
            return response;
        }
        catch (Exception failure)
        {
            status = failure switch
            {
                RpcException call => call.StatusCode,
                OperationCanceledException => StatusCode.Cancelled,
                _ => StatusCode.Unknown,
            };
            throw;
        }
        finally
        {
            Instruments.CallTime.Record(
                Stopwatch.GetElapsedTime(start).TotalSeconds,
                new("method", context.Method),
                new("status", status.ToString())
            );
        }
    }

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => continuation(requestStream, new Counted<TResponse>(responseStream), context);

    private static void CountQuotes(object? response) =>
        Instruments.Quotes.Add(
            response switch
            {
                QuoteResponse or StreamQuotesResponse { Outcome.Quote: not null } => 1,
                BatchQuoteResponse batch => batch.Outcomes.Count(outcome => outcome.Quote is not null),
                _ => 0,
            }
        );

    private sealed class Counted<T>(IServerStreamWriter<T> stream) : IServerStreamWriter<T>
    {
        public WriteOptions? WriteOptions
        {
            get => stream.WriteOptions;
            set => stream.WriteOptions = value;
        }

        public Task WriteAsync(T message) => WriteAsync(message, CancellationToken.None);

        public Task WriteAsync(T message, CancellationToken cancellationToken)
        {
            CountQuotes(message);
            return stream.WriteAsync(message, cancellationToken);
        }
    }
}
