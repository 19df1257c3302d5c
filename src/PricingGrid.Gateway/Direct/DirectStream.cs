using System.Threading.Channels;
using Grpc.Core;

namespace PricingGrid.Gateway;

/// <summary>Both ends of a <see cref="DirectChannel"/> call's stream. The writer keeps only a few messages ahead.</summary>
internal sealed class DirectStream<T>(CancellationToken call)
    : IAsyncStreamReader<T>,
        IServerStreamWriter<T>,
        IClientStreamWriter<T>
{
    private readonly Channel<T> messages = Channel.CreateBounded<T>(capacity: 4);

    public T Current { get; private set; } = default!;

    public WriteOptions? WriteOptions { get; set; }

    public async Task<bool> MoveNext(CancellationToken cancellationToken)
    {
        if (!await messages.Reader.WaitToReadAsync(call).AsTask().WaitAsync(cancellationToken))
            return false;
        Current = await messages.Reader.ReadAsync(call);
        return true;
    }

    public Task WriteAsync(T message) => WriteAsync(message, CancellationToken.None);

    public async Task WriteAsync(T message, CancellationToken cancellationToken)
    {
        try
        {
            await messages.Writer.WriteAsync(message, call).AsTask().WaitAsync(cancellationToken);
        }
        catch (ChannelClosedException)
        {
            throw new RpcException(new Status(StatusCode.OK, "The call has been answered."));
        }
    }

    public Task CompleteAsync() => Task.FromResult(messages.Writer.TryComplete());

    /// <summary>Ends the stream when the call ends, and in the same way.</summary>
    public Task EndWithAsync(Task running) =>
        running.ContinueWith(
            ended =>
                messages.Writer.TryComplete(
                    ended.IsCanceled ? new OperationCanceledException(call) : ended.Exception?.InnerException
                ),
            TaskScheduler.Default
        );
}
