using System.Net;
using System.Text;

namespace PricingGrid.SystemTests;

/// <summary>A service with the default limits, whose heap may not pass 1 GiB. That is half of what the manual gives a gateway.</summary>
public sealed class CappedServer : IAsyncLifetime
{
    private readonly TempFolder data = new();

    internal Server Server { get; private set; } = null!;

    internal static Dictionary<string, string> HeapCap => new() { ["DOTNET_GCHeapHardLimit"] = "0x40000000" };

    internal static Task<Server> StartAsync(params string[] flags) =>
        Server.OfAsync(Child.PricingGrid(["serve", "--port", "0", "--grpc-port", "0", .. flags], HeapCap));

    public async ValueTask InitializeAsync() => Server = await StartAsync("--data", data.Path);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        data.Dispose();
    }

    /// <summary>A job that this makes is deleted again, unless the test waits for it.</summary>
    internal async Task AssertServedAsync(string route, string json, bool waitsForJob = false)
    {
        (HttpStatusCode status, string answer) = await PostAsync(route, json);
        Assert.True(status == HttpStatusCode.OK, $"{status}: {answer[..Math.Min(answer.Length, 1000)]}");
        if (route != "jobs")
            return;

        Job job = Job.Parser.ParseJson(answer);
        if (waitsForJob)
            Assert.True(await Server.WaitAsync(job) is { State: JobState.Succeeded }, Server.Process.Errors);
        await Server.Jobs.DeleteJobAsync(new() { Id = job.Id }, cancellationToken: Token);
    }

    internal async Task AssertRefusedAsync(string route, string json, string cause)
    {
        (HttpStatusCode status, string answer) = await PostAsync(route, json);
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.True(answer.Contains(cause), answer);
    }

    /// <summary>Fails if there is no answer within the tests' patience.</summary>
    internal async Task<(HttpStatusCode Status, string Answer)> PostAsync(string route, string json)
    {
        // The service refuses an oversized body before it is sent, where it would otherwise close the connection in mid-send.
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/v1/{route}")
        {
            Content = new StringContent(json, Encoding.UTF8, "application/json"),
            Headers = { ExpectContinue = true },
        };
        using HttpResponseMessage response = await Server.Http.SendAsync(request, Token);
        return (response.StatusCode, await response.Content.ReadAsStringAsync(Token));
    }
}
