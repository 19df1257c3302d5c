using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Grpc.Core;
using Grpc.Net.Client;

namespace PricingGrid.SystemTests;

/// <summary>A <c>pricinggrid serve</c> process on free loopback ports, with clients for it.</summary>
internal sealed class Server : IAsyncDisposable
{
    private Server(Child process, string jsonAddress, string grpcAddress)
    {
        (Process, GrpcAddress) = (process, grpcAddress);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(jsonAddress),
            Timeout = Patience,
        };
        Channel = GrpcChannel.ForAddress(
            grpcAddress,
            new GrpcChannelOptions
            {
                HttpHandler = new SocketsHttpHandler { UseProxy = false },
                DisposeHttpClient = true,
            }
        );
    }

    public Child Process { get; }

    public string GrpcAddress { get; }

    public HttpClient Http { get; }

    public GrpcChannel Channel { get; }

    public PricingService.PricingServiceClient Pricing => new(Channel);

    public JobService.JobServiceClient Jobs => new(Channel);

    public static Task<Server> StartAsync(params string[] arguments) =>
        OfAsync(Child.PricingGrid(["serve", "--port", "0", "--grpc-port", "0", .. arguments]));

    /// <summary>Waits for a <c>serve</c> that the test has started in its own way.</summary>
    public static async Task<Server> OfAsync(Child process)
    {
        await process.UntilItPrintsAsync("Serving");
        MatchCollection addresses = Regex.Matches(process.Output, @"https?://\S+");
        return new Server(process, addresses[0].Value, addresses[1].Value);
    }

    /// <summary>Calls over JSON carry this key from now on.</summary>
    public Server As(string? key)
    {
        Http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
        return this;
    }

    public async Task<(HttpStatusCode Status, JsonNode Body)> PostAsync(string route, string json)
    {
        using HttpResponseMessage response = await Http.PostAsync(
            $"/v1/{route}",
            new StringContent(json, Encoding.UTF8, "application/json"),
            Token
        );
        return (response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync(Token))!);
    }

    public async Task<Job> SubmitAsync(Sweep sweep) =>
        (await Jobs.SubmitJobAsync(new SubmitJobRequest { Sweep = sweep }, cancellationToken: Token)).Job;

    public async Task<Job> SubmitAsync(Bulk bulk, string requestId = "") =>
        (
            await Jobs.SubmitJobAsync(
                new SubmitJobRequest { RequestId = requestId, Bulk = bulk },
                cancellationToken: Token
            )
        ).Job;

    public async Task<Job> SubmitAsync(ValuationRequest valuation) =>
        (await Jobs.SubmitJobAsync(new SubmitJobRequest { Valuation = valuation }, cancellationToken: Token)).Job;

    /// <summary>The totals of a valuation that has succeeded.</summary>
    public async Task<ValuationResponse> ValuationSummaryAsync(Job job) =>
        (await Jobs.GetJobSummaryAsync(new() { Id = job.Id }, cancellationToken: Token)).Summary.Valuation;

    /// <summary>The job as it stands.</summary>
    public async Task<Job> GetAsync(Job job) =>
        (await Jobs.GetJobAsync(new GetJobRequest { Id = job.Id }, cancellationToken: Token)).Job;

    /// <summary>The job once it has ended.</summary>
    public async Task<Job> WaitAsync(Job job)
    {
        using var call = Jobs.WatchJob(
            new WatchJobRequest { Id = job.Id },
            deadline: DateTime.UtcNow + Patience,
            cancellationToken: Token
        );
        return (await call.ResponseStream.ReadAllAsync(Token).LastAsync(Token)).Job;
    }

    /// <summary>The results of a job, which must succeed.</summary>
    public async Task<string> CsvAsync(Job job)
    {
        Job ended = await WaitAsync(job);
        Assert.True(ended.State == JobState.Succeeded, ended.ToString());
        return await Http.GetStringAsync($"/v1/jobs/{job.Id}/results.csv", Token);
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        Channel.Dispose();
        await Process.DisposeAsync();
    }
}

/// <summary>One embedded server for all the tests that do not disturb it.</summary>
public sealed class SharedServer : IAsyncLifetime
{
    private readonly TempFolder data = new();

    internal Server Server { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Server = await Server.StartAsync("--data", data.Path);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        data.Dispose();
    }
}
