using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Dapper;
using Grpc.Core;
using Microsoft.Data.Sqlite;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>
/// The waits and rates that the manual states. What stays a little within one is served. What goes on is cut off,
/// no sooner than is stated and not much later; that margin allows for a busy machine.
/// </summary>
[Trait("speed", "slow")]
public sealed class TimeLimitTests : IDisposable
{
    private const string Served = "HTTP/1.1 200 OK";
    private const string QuoteHead = "POST /v1/quote HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n";

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact(Explicit = true)]
    public async Task Headers_may_take_10_seconds_and_a_body_must_come_at_16_KiB_a_second_after_its_first_5()
    {
        await using Server server = await CappedServer.StartAsync("--data", data.Path);
        string[] LateHeaders(int seconds) =>
            [
                QuoteHead,
                .. Enumerable.Repeat("", seconds - 1),
                $"Content-Length: {PaperQuote.Length}\r\n\r\n{PaperQuote}",
            ];
        string[] SlowBody(int kibibytesASecond, int seconds)
        {
            string padding = new(' ', kibibytesASecond << 10);
            string head = $"{QuoteHead}Content-Length: {seconds * padding.Length + PaperQuote.Length}\r\n\r\n";
            return [head + padding, .. Enumerable.Repeat(padding, seconds - 1), PaperQuote];
        }

        string?[] statusLines = await Task.WhenAll(
            SendByTheSecondAsync(server, LateHeaders(seconds: 9)),
            SendByTheSecondAsync(server, LateHeaders(seconds: 14)),
            SendByTheSecondAsync(server, SlowBody(kibibytesASecond: 18, seconds: 10)),
            SendByTheSecondAsync(server, SlowBody(kibibytesASecond: 13, seconds: 14)),
            SendByTheSecondAsync(server, SlowBody(kibibytesASecond: 1, seconds: 4)),
            SendByTheSecondAsync(server, SlowBody(kibibytesASecond: 1, seconds: 8))
        );

        const string TooSlow = "HTTP/1.1 400 Bad Request";
        Assert.Equal([Served, "HTTP/1.1 408 Request Timeout", Served, TooSlow, Served, TooSlow], statusLines);
    }

    [Fact(Explicit = true)]
    public async Task A_rate_limit_serves_so_many_calls_at_once_and_so_many_a_second_and_refuses_one_more()
    {
        await using Server server = await CappedServer.StartAsync("--data", data.Path, "--rate-limit", "3");
        List<int> burst = [];

        // The allowance grows by a call every third of a second, so only a burst that was quicker than that counts.
        await UntilAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(1.3), Token);
            burst.Clear();
            var clock = Stopwatch.StartNew();
            while (burst.Count < 4)
                burst.Add(await server.QuoteStatusAsync(key: null));
            return clock.ElapsedMilliseconds < 150;
        });
        Assert.Equal([200, 200, 200, 429], burst);

        await Task.Delay(TimeSpan.FromSeconds(1.3), Token);
        for (int call = 0; call < 8; call++)
        {
            Assert.Equal(200, await server.QuoteStatusAsync(key: null));
            await Task.Delay(TimeSpan.FromSeconds(0.35), Token);
        }
    }

    [Fact(Explicit = true)]
    public async Task A_call_waits_10_seconds_for_a_SQLite_store_that_another_process_has_locked()
    {
        await using Server server = await CappedServer.StartAsync("--data", data.Path, "--workers", "0");
        await using var rival = new SqliteConnection($"Data Source={data["pricinggrid.db"]};Pooling=false");
        await rival.OpenAsync(Token);
        await rival.ExecuteAsync("BEGIN IMMEDIATE");

        var clock = Stopwatch.StartNew();
        var failure = await Assert.ThrowsAsync<RpcException>(() => server.SubmitAsync(Grid(ages: 2, forces: 2)));
        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        Assert.InRange(clock.Elapsed.TotalSeconds, 9.9, 15);

        Task<Job> patient = server.SubmitAsync(Grid(ages: 2, forces: 2));
        await Task.Delay(TimeSpan.FromSeconds(8), Token);
        await rival.ExecuteAsync("ROLLBACK");
        Assert.Equal(JobState.Queued, (await patient).State);
    }

    /// <summary>That a shorter chunk is finished is among the <see cref="FaultTests"/>.</summary>
    [Fact(Explicit = true)]
    public async Task A_worker_that_is_told_to_stop_gives_its_chunk_20_seconds_and_then_hands_it_back()
    {
        Tenant.Current = Tenant.Default;
        using var database = new SqliteDatabase(data.Path);
        Sweep hours = Grid(ages: 3000, forces: 1000, Measure.MinForce, Measure.MaxAge, Measure.CheapestAge);
        hours.Quote.Contract.Payments.Frequency = Frequency.Monthly;
        hours.Axes[1] = new Axis
        {
            Parameter = Parameter.Loading,
            From = 0.1,
            To = 0.2,
            Count = 1000,
        };
        var job = new NewJob(JobStore.NewId(), new() { Sweep = hours }, "", 3_000_000, RowsPerChunk: 3_000_000, []);
        await new JobStore(database).AddAsync(job, maxBacklog: 1, Token);
        async Task<long> AttemptsAsync() => (await new ChunkStore(database).FindAsync(new(job.Id, 0), Token))!.Attempts;

        await using Server server = await CappedServer.StartAsync("--data", data.Path);
        await UntilAsync(async () => await AttemptsAsync() == 1);
        var clock = Stopwatch.StartNew();

        Assert.Equal(0, await server.Process.StopAsync("TERM"));
        Assert.InRange(clock.Elapsed.TotalSeconds, 19.9, 30);
        Assert.Equal(0, await AttemptsAsync());
    }

    /// <summary>Sends one part each second until the server answers, and returns the answer's first line.</summary>
    private static async Task<string?> SendByTheSecondAsync(Server server, string[] parts)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, server.Http.BaseAddress!.Port, Token);
        using var answer = new StreamReader(client.GetStream());
        Task<string?> statusLine = answer.ReadLineAsync(Token).AsTask();
        using var seconds = new PeriodicTimer(TimeSpan.FromSeconds(1));
        foreach (string part in parts.TakeWhile(_ => !statusLine.IsCompleted))
        {
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(part), Token);
            await seconds.WaitForNextTickAsync(Token);
        }

        return await statusLine.WaitAsync(Patience, Token);
    }
}
