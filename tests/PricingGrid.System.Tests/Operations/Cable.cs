using System.Net;
using System.Net.Sockets;

namespace PricingGrid.SystemTests;

/// <summary>A relay to one of the tests' own servers on loopback, which a test can pull out and plug in again, or freeze.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private volatile CancellationTokenSource plugged = new();
    private volatile TaskCompletionSource? frozen;

    public Cable(int serverPort)
    {
        listener.Start();
        _ = AcceptAsync(serverPort);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>Sees what callers send, and holds it up until it has finished.</summary>
    public Func<ReadOnlyMemory<byte>, Task>? BeforeSendingAsync { get; init; }

    public void Pull() => plugged.Cancel();

    public void Plug() => plugged = new();

    /// <summary>Connections stay open and new ones are accepted, but no byte passes, as with a server that is suspended.</summary>
    public void Freeze() => frozen = new();

    public void Thaw() => frozen?.SetResult();

    public void Dispose()
    {
        Pull();
        listener.Dispose();
    }

    private async Task RelayAsync(TcpClient caller, int serverPort, CancellationToken pulled)
    {
        using (caller)
        {
            using var server = new TcpClient { NoDelay = caller.NoDelay = true };
            await server.ConnectAsync(IPAddress.Loopback, serverPort, pulled);
            await Task.WhenAny(
                CopyAsync(caller.GetStream(), server.GetStream(), BeforeSendingAsync, pulled),
                CopyAsync(server.GetStream(), caller.GetStream(), beforeSending: null, pulled)
            );
        }
    }

    private async Task CopyAsync(
        Stream from,
        Stream to,
        Func<ReadOnlyMemory<byte>, Task>? beforeSending,
        CancellationToken pulled
    )
    {
        byte[] buffer = new byte[64 << 10];
        while (await from.ReadAsync(buffer, pulled) is > 0 and int count)
        {
            if (frozen is not null)
                await frozen.Task.WaitAsync(pulled);
            if (beforeSending is not null)
                await beforeSending(buffer.AsMemory(0, count));
            await to.WriteAsync(buffer.AsMemory(0, count), pulled);
        }
    }

    private async Task AcceptAsync(int serverPort)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), serverPort, plugged.Token);
    }
}
