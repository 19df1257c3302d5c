using Grpc.Core;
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

    /// <summary>Waits for a job to end, which is when its last result is on disk.</summary>
    public async Task UntilSucceededAsync(string id)
    {
        using var updates = Client.Jobs.WatchJob(new WatchJobRequest { Id = id });
        Job ended = (await updates.ResponseStream.ReadAllAsync().LastAsync()).Job;
        if (ended.State != JobState.Succeeded)
            throw new InvalidOperationException($"The job did not succeed: {ended}");
    }

    public void Dispose()
    {
        channel.Dispose();
        Client.Dispose();
        serve.Dispose();
    }
}
