using System.Net;
using System.Net.Sockets;

namespace PricingGrid.SystemTests;

/// <summary>A relay to one of the tests' own servers on loopback, which a test can pull out and plug in again.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private volatile CancellationTokenSource plugged = new();

    public Cable(int serverPort)
    {
        listener.Start();
        _ = AcceptAsync(serverPort);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Pull() => plugged.Cancel();

    public void Plug() => plugged = new();

    public void Dispose()
    {
        Pull();
        listener.Dispose();
    }

    private static async Task RelayAsync(TcpClient caller, int serverPort, CancellationToken pulled)
    {
        using (caller)
        {
            using var server = new TcpClient { NoDelay = caller.NoDelay = true };
            await server.ConnectAsync(IPAddress.Loopback, serverPort, pulled);
            await Task.WhenAny(
                caller.GetStream().CopyToAsync(server.GetStream(), pulled),
                server.GetStream().CopyToAsync(caller.GetStream(), pulled)
            );
        }
    }

    private async Task AcceptAsync(int serverPort)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), serverPort, plugged.Token);
    }
}
