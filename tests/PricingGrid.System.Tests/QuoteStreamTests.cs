using Grpc.Core;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

/// <summary>Streams of quotes from the typed client, which gathers its writes as the service does.</summary>
public sealed class QuoteStreamTests(SharedServer shared) : IDisposable
{
    private static readonly QuoteRequest Good = Message<QuoteRequest>(PaperQuote);

    private readonly PricingGridClient client = new(new() { Address = new(shared.Server.GrpcAddress) });

    public void Dispose() => client.Dispose();

    [Fact]
    public async Task A_flood_is_answered_in_order_and_a_bad_quote_fails_alone()
    {
        const int Count = 30_000;
        using var call = client.Pricing.StreamQuotes(deadline: DateTime.UtcNow + Patience, cancellationToken: Token);
        Task sending = Task.Run(
            async () =>
            {
                for (int i = 0; i < Count; i++)
                    await call.RequestStream.WriteAsync(Numbered(i, premium: i % 1000 == 7 ? -1 : i + 1), Token);
                await call.RequestStream.CompleteAsync();
            },
            Token
        );

        List<StreamQuotesResponse> answers = await call.ResponseStream.ReadAllAsync(Token).ToListAsync(Token);

        await sending;
        Assert.Equal(
            Enumerable.Range(0, Count).Select(i => ($"{i}", i % 1000 == 7 ? null : (double?)i + 1)),
            answers.Select(answer => (answer.Id, answer.Outcome.Quote?.Premium))
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(700)]
    public async Task Every_request_is_answered_while_the_stream_stays_open_and_quiet(int burst)
    {
        using var call = client.Pricing.StreamQuotes(deadline: DateTime.UtcNow + Patience, cancellationToken: Token);
        for (int round = 0; round < 5; round++)
        {
            for (int i = 0; i < burst; i++)
                await call.RequestStream.WriteAsync(Numbered(i), Token);
            for (int i = 0; i < burst; i++)
                Assert.Equal($"{i}", await call.ResponseStream.MoveNext(Token) ? call.ResponseStream.Current.Id : null);
        }
    }

    [Fact]
    public async Task The_quotes_before_one_that_ends_the_stream_are_answered()
    {
        using var call = client.Pricing.StreamQuotes(deadline: DateTime.UtcNow + Patience, cancellationToken: Token);
        for (int i = 0; i < 500; i++)
            await call.RequestStream.WriteAsync(Numbered(i), Token);

        Task oversized = call.RequestStream.WriteAsync(
            new StreamQuotesRequest { Id = new string('x', 17 << 20) },
            Token
        );

        for (int i = 0; i < 500; i++)
            Assert.True(await call.ResponseStream.MoveNext(Token));
        Assert.Equal(
            StatusCode.ResourceExhausted,
            (await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Token))).StatusCode
        );
        await Assert.ThrowsAsync<RpcException>(() => oversized.WaitAsync(Patience, Token));
    }

    [Fact]
    public async Task A_caller_that_reads_no_answers_is_held_up_and_can_cancel()
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(Token);
        using var call = client.Pricing.StreamQuotes(cancellationToken: giveUp.Token);
        var request = new StreamQuotesRequest { Id = new string('x', 100_000), Quote = Good };
        Task write = Task.CompletedTask;
        for (int sent = 0; await Task.WhenAny(write, Task.Delay(500, Token)) == write; sent++)
        {
            Assert.True(sent < 2000, "The stream took 200 MB with no answer read.");
            write = call.RequestStream.WriteAsync(request, Token);
        }

        await giveUp.CancelAsync();

        Assert.Equal(
            StatusCode.Cancelled,
            (await Assert.ThrowsAsync<RpcException>(() => write.WaitAsync(Patience, Token))).StatusCode
        );
        Assert.True((await client.Pricing.QuoteAsync(Good, cancellationToken: Token)).Viable);
    }

    private static StreamQuotesRequest Numbered(int id, double premium = 1) =>
        new()
        {
            Id = $"{id}",
            Quote = new(Good) { Premium = premium },
        };
}
