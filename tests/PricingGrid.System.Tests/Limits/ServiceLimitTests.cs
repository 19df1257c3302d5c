using System.Net;
using System.Net.Sockets;
using System.Text;
using Google.Protobuf;
using Grpc.Core;

namespace PricingGrid.SystemTests;

/// <summary>The limits of the manual that need gRPC, a setting or many requests, each at its edge and just beyond.</summary>
public sealed class ServiceLimitTests(CappedServer capped) : IClassFixture<CappedServer>, IDisposable
{
    private static readonly Metadata Gzip = new() { { "grpc-internal-encoding-request", "gzip" } };

    private readonly TempFolder data = new();

    private Server Server => capped.Server;

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task A_message_full_of_empty_rows_is_refused_before_it_is_built_however_it_is_sent()
    {
        string json = LimitRequests.BulkJob($"\"quotes\": [{new StringBuilder().Insert(0, "{},", 5_500_000)}{{}}]");
        await capped.AssertRefusedAsync("jobs", json, "bulk.quotes: There are too many entries");

        Bulk bulk = EmptyRows(8_000_000);
        await AssertRefusedAsync(SubmitAsync(bulk), StatusCode.InvalidArgument, "bulk.quotes: There are too many");
        await AssertRefusedAsync(
            SubmitAsync(bulk, Gzip),
            StatusCode.InvalidArgument,
            "bulk.quotes: There are too many"
        );
        await AssertRefusedAsync(StreamAsync(Server, [EmptyRows(1), bulk]), StatusCode.InvalidArgument, "too many");
    }

    [Fact]
    public async Task A_compressed_message_is_served_unless_it_unpacks_past_the_limit()
    {
        QuoteResponse answer = await Server.Pricing.QuoteAsync(
            Message<QuoteRequest>(PaperQuote),
            Gzip,
            cancellationToken: Token
        );
        Assert.Equal(19.54472, answer.Price, tolerance: 1e-5);

        var zeros = new Bulk { File = new() { Content = UnsafeByteOperations.UnsafeWrap(new byte[17 << 20]) } };
        await AssertRefusedAsync(SubmitAsync(zeros, Gzip), StatusCode.ResourceExhausted, "too large");
    }

    [Fact]
    public async Task A_batch_of_too_many_quotes_is_refused()
    {
        var batch = new BatchQuoteRequest { Quotes = { Enumerable.Repeat(new QuoteRequest(), 400_001) } };
        Task call = Server.Pricing.BatchQuoteAsync(batch, cancellationToken: Token).ResponseAsync;
        await AssertRefusedAsync(call, StatusCode.InvalidArgument, "one batch may have 400,000");
    }

    [Fact(Explicit = true)]
    public async Task A_limit_on_size_above_Kestrels_own_holds_for_a_single_gRPC_call()
    {
        await using Server roomy = await CappedServer.StartAsync("--data", data.Path, "--max-message-mib", "40");
        Task<BatchQuoteResponse> SendAsync(int bytes)
        {
            var quote = new QuoteRequest { Basis = new() { ValuationDate = new string('1', bytes) } };
            return roomy.Pricing.BatchQuoteAsync(new() { Quotes = { quote } }, cancellationToken: Token).ResponseAsync;
        }

        Assert.Single((await SendAsync(40 << 20)).Outcomes);
        await AssertRefusedAsync(SendAsync((40 << 20) + 4096), StatusCode.ResourceExhausted, "maximum");
    }

    [Fact(Explicit = true)]
    public async Task A_gRPC_message_may_have_1_200_000_list_entries()
    {
        Job job = await SubmitAsync(EmptyRows(1_200_000));
        await Server.Jobs.DeleteJobAsync(new() { Id = job.Id }, cancellationToken: Token);
        await AssertRefusedAsync(SubmitAsync(EmptyRows(1_200_001)), StatusCode.InvalidArgument, "1,200,000");
    }

    [Fact(Explicit = true)]
    [Trait("speed", "slow")]
    public async Task A_job_may_have_ten_million_quotes()
    {
        await using Server idle = await CappedServer.StartAsync("--data", data.Path, "--workers", "0");
        Bulk[] tenMillion = [EmptyRows(0), .. Enumerable.Repeat(EmptyRows(1_000_000, hasBasis: false), 10)];

        Assert.Equal(10_000_000, (await StreamAsync(idle, tenMillion)).Total);
        Task oneMore = StreamAsync(idle, [.. tenMillion, EmptyRows(1, hasBasis: false)]);
        await AssertRefusedAsync(oneMore, StatusCode.InvalidArgument, "10,000,000");
    }

    [Fact(Explicit = true)]
    [Trait("speed", "slow")]
    public async Task A_backlog_may_have_1000_jobs_and_so_may_a_page_of_them()
    {
        await using Server idle = await CappedServer.StartAsync("--data", data.Path, "--workers", "0");
        Job? last = null;
        for (int i = 0; i < 1000; i++)
            last = await idle.SubmitAsync(Grid(ages: 2, forces: 2));
        await AssertRefusedAsync(idle.SubmitAsync(Grid(ages: 2, forces: 2)), StatusCode.ResourceExhausted, "backlog");

        await idle.Jobs.CancelJobAsync(new() { Id = last!.Id }, cancellationToken: Token);
        await idle.SubmitAsync(Grid(ages: 2, forces: 2));
        ListJobsResponse page = await idle.Jobs.ListJobsAsync(new() { PageSize = 1001 }, cancellationToken: Token);
        Assert.Equal(1000, page.Jobs.Count);
        Assert.NotEmpty(page.NextPageToken);
    }

    [Fact(Explicit = true)]
    public async Task Of_67_large_requests_at_once_two_are_read_64_wait_and_one_is_refused_while_a_small_one_passes()
    {
        const int SmallBytes = 256 << 10;
        byte[] body = Encoding.UTF8.GetBytes(PaperQuote.PadRight(SmallBytes + 2));
        string head =
            "POST /v1/quote HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            + $"Content-Length: {body.Length}\r\n\r\n";
        var refused = new TaskCompletionSource();
        var mayEnd = new TaskCompletionSource();

        // Each holds back its last byte, so none ends before all have arrived.
        async Task<string?> SendAsync()
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, Server.Http.BaseAddress!.Port, Token);
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head), Token);
            await client.GetStream().WriteAsync(body.AsMemory(..^1), Token);
            using var answer = new StreamReader(client.GetStream());
            Task<string?> statusLine = answer.ReadLineAsync(Token).AsTask();
            if (await Task.WhenAny(statusLine, mayEnd.Task) == statusLine)
                refused.TrySetResult();
            else
                await client.GetStream().WriteAsync(body.AsMemory(^1..), Token);
            return await statusLine;
        }

        Task<string?[]> all = Task.WhenAll(Enumerable.Range(0, 67).Select(_ => SendAsync()));
        await refused.Task.WaitAsync(Patience, Token);
        await capped.AssertServedAsync("quote", PaperQuote.PadRight(SmallBytes));
        mayEnd.SetResult();

        string?[] statusLines = await all.WaitAsync(Patience, Token);
        Assert.Equal(66, statusLines.Count(line => line == "HTTP/1.1 200 OK"));
        Assert.Contains("HTTP/1.1 429 Too Many Requests", statusLines);
    }

    private static Bulk EmptyRows(int count, bool hasBasis = true) =>
        new()
        {
            Basis = hasBasis ? Message<Basis>(Books.PaperBasis) : null,
            Quotes = { Enumerable.Repeat(new BulkQuote(), count) },
        };

    private static async Task AssertRefusedAsync(Task call, StatusCode code, string cause)
    {
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => call.WaitAsync(Patience));
        Assert.True(refusal.StatusCode == code && refusal.Status.Detail.Contains(cause), refusal.Message);
    }

    private static async Task<Job> StreamAsync(Server server, Bulk[] parts)
    {
        using var call = server.Jobs.SubmitBulk(deadline: DateTime.UtcNow + Patience, cancellationToken: Token);
        foreach (Bulk part in parts)
            await call.RequestStream.WriteAsync(new() { Bulk = part }, Token);
        await call.RequestStream.CompleteAsync();
        return (await call).Job;
    }

    private async Task<Job> SubmitAsync(Bulk bulk, Metadata? headers = null) =>
        (await Server.Jobs.SubmitJobAsync(new() { Bulk = bulk }, headers, cancellationToken: Token)).Job;
}
