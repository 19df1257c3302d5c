using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class ClientTests(SharedServer shared)
{
    [Fact]
    public async Task A_job_run_through_a_broken_connection_gives_every_row_once()
    {
        using var cable = new Cable(new Uri(shared.Server.GrpcAddress).Port);
        using var client = new PricingGridClient(new() { Address = new($"http://127.0.0.1:{cable.Port}") });
        async Task BreakAsync()
        {
            cable.Pull();
            await Task.Delay(300, Token);
            cable.Plug();
        }

        // The first break meets the submission, and the second the stream, which is too large to have arrived whole.
        Task first = BreakAsync();
        long rows = 0;
        await foreach (
            ResultBlock block in client.RunJobAsync(
                new() { Sweep = Grid(ages: 1000, forces: 400) },
                cancellationToken: Token
            )
        )
        {
            Assert.Equal(rows, block.Offset);
            if (rows == 0)
                await BreakAsync();
            rows += block.RowCount;
        }

        await first;
        Assert.Equal(400_000, rows);
    }

    [Fact]
    public async Task A_request_of_several_mebibytes_is_tried_again()
    {
        using var handler = new UnavailableOnce();
        using var client = new PricingGridClient(
            new() { Address = new(shared.Server.GrpcAddress), HttpHandler = handler }
        );
        var batch = new BatchQuoteRequest { Quotes = { Enumerable.Repeat(Message<QuoteRequest>(PaperQuote), 40_000) } };
        Assert.True(batch.CalculateSize() > 2 << 20);

        BatchQuoteResponse answer = await client.Pricing.BatchQuoteAsync(batch, cancellationToken: Token);

        Assert.Equal(2, handler.Calls);
        Assert.Equal(19.54472, answer.Outcomes[39_999].Quote.Price, tolerance: 1e-5);
    }

    /// <summary>Takes the whole of the first request, as a proxy would, and answers 503.</summary>
    private sealed class UnavailableOnce() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        public int Calls { get; private set; }

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            if (++Calls > 1)
                return await base.SendAsync(request, cancellationToken);

            await request.Content!.CopyToAsync(Stream.Null, cancellationToken);
            return new HttpResponseMessage(System.Net.HttpStatusCode.ServiceUnavailable) { Version = request.Version };
        }
    }
}
