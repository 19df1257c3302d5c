using System.Collections.Concurrent;
using System.Reflection;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

/// <summary>
/// Calls the endpoints in this process as one tenant, and hands messages over as they are. The usual clients work on it,
/// but nothing is encoded and no web server starts.
/// </summary>
internal sealed class DirectChannel(IServiceProvider services, string tenant) : CallInvoker, IAsyncDisposable
{
    private static readonly Task<Metadata> NoHeaders = Task.FromResult(Metadata.Empty);

    private readonly ConcurrentDictionary<DirectContext, Task> open = [];

    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    ) => AsyncUnaryCall(method, host, options, request).GetAwaiter().GetResult();

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var call = new DirectContext(method, options);
        return new(
            AnswerAsync<TResponse>(Start(method, call, request)),
            NoHeaders,
            () => call.Status,
            () => Metadata.Empty,
            call.Cancel
        );
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var call = new DirectContext(method, options);
        var responses = new DirectStream<TResponse>(call.CancellationToken);
        _ = responses.EndWithAsync(Start(method, call, request, responses));
        return new(responses, NoHeaders, () => call.Status, () => Metadata.Empty, call.Cancel);
    }

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options
    )
    {
        var call = new DirectContext(method, options);
        var requests = new DirectStream<TRequest>(call.CancellationToken);
        Task<Task> running = Start(method, call, requests);
        _ = requests.EndWithAsync(running);
        return new(
            requests,
            AnswerAsync<TResponse>(running),
            NoHeaders,
            () => call.Status,
            () => Metadata.Empty,
            call.Cancel
        );
    }

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options
    ) => throw new NotSupportedException("A two-way stream needs a served gateway.");

    /// <summary>Cancels the calls that are still open and waits for them, so that an upload can discard the rows that it has stored.</summary>
    public async ValueTask DisposeAsync()
    {
        foreach ((DirectContext call, Task running) in open)
        {
            call.Cancel();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // The caller may know the answer only as a message, so the task's own type is not known here.
    private static async Task<T> AnswerAsync<T>(Task<Task> running) =>
        await running is var done && done is Task<T> known ? known.Result : (T)ResultOf(done);

    private static object ResultOf(Task done) => done.GetType().GetProperty(nameof(Task<>.Result))!.GetValue(done)!;

    private Task<Task> Start(IMethod method, DirectContext call, params object[] arguments)
    {
        Task<Task> running = Task.Run(() => RunAsync(method, [.. arguments, call]));
        open[call] = running;
        running.ContinueWith(_ => open.TryRemove(call, out Task? _), TaskScheduler.Default);
        return running;
    }

    /// <summary>Returns the endpoint's task once it has succeeded, and otherwise fails as a served call would.</summary>
    private async Task<Task> RunAsync(IMethod method, object[] arguments)
    {
        int limit = services.GetRequiredService<GatewayLimits>().MaxMessageBytes;
        if (arguments[0] is IMessage request && request.CalculateSize() > limit + GatewayLimits.Envelope)
            throw new RpcException(new Status(StatusCode.ResourceExhausted, $"One message may have {limit:N0} bytes."));

        Tenant.Current = tenant;
        Type endpoint = GatewaySetup.Endpoints.Single(type =>
            method.ServiceName.EndsWith($".{type.BaseType!.DeclaringType!.Name}", StringComparison.Ordinal)
        );
        try
        {
            var context = (ServerCallContext)arguments[^1];
            arguments[0] = await SavedBasisInterceptor.ResolveAsync(
                services.GetRequiredService<BasisResolver>(),
                arguments[0],
                context.CancellationToken
            );
            var work = (Task)
                endpoint
                    .GetMethod(method.Name)!
                    .Invoke(
                        services.GetRequiredService(endpoint),
                        BindingFlags.DoNotWrapExceptions,
                        null,
                        arguments,
                        null
                    )!;
            await work;
            if (method.Type == MethodType.Unary)
                FiniteNumbers.Check(ResultOf(work));
            return work;
        }
        catch (BadRequestException refusal)
        {
            throw refusal.ToRpcException();
        }
        catch (RpcException failure)
        {
            throw new RpcException(new Status(failure.StatusCode, failure.Status.Detail), failure.Trailers);
        }
    }
}
