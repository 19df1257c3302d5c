using Grpc.Net.Client;
using PricingGrid.Api;
using PricingGrid.Api.V1;

namespace PricingGrid.Benchmarks;

/// <summary>The installed tool's <c>serve</c> on an empty store, and clients of it.</summary>
internal sealed class Served(Daemon serve, Uri address) : IDisposable
{
    private readonly GrpcChannel channel = GrpcChannel.ForAddress(
        address,
        new()
        {
            HttpHandler = new SocketsHttpHandler { UseProxy = false },
            DisposeHttpClient = true,
        }
    );

    /// <summary>The generated stub alone, which is the quickest way to make a single call.</summary>
    public PricingService.PricingServiceClient Pricing => field ??= new(channel);

    public PricingGridClient Client { get; } = new(new() { Address = address });

    public static async Task<Served> StartAsync(params string[] flags)
    {
        Daemon serve = await Daemon.StartAsync(["serve", "--port", "0", "--grpc-port", "0", .. flags]);
        return new Served(serve, new Uri(serve.Announcement.Split(' ')[^1]));
    }

    public void Dispose()
    {
        channel.Dispose();
        Client.Dispose();
        serve.Dispose();
    }
}
