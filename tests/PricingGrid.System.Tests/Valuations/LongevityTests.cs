using System.Net;
using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

public sealed class LongevityTests(SharedServer shared)
{
    private const string Table = """{ "table": { "rates": { "firstAge": 65, "q": [0.1, 0.2, 0.3, 0.4, 1] } } }""";
    private const string Cbd = """ "cbd": { "meanAge": 66, "levelVolatility": 0.1, "slopeVolatility": 0.01 } """;

    private readonly Server server = shared.Server;

    [Fact]
    public async Task A_job_of_several_chunks_has_the_digits_of_a_call_in_the_opposite_order()
    {
        ValuationRequest request = Message<ValuationRequest>(
            Request(Table, $$"""{ {{Cbd}}, "paths": 500, "seed": 9 }""", contracts: 1)
        );
        request.Contracts.Clear();
        request.Contracts.AddRange(Enumerable.Range(0, 10_000).Select(Pension));
        Job job = (
            await server.Jobs.SubmitJobAsync(new SubmitJobRequest { Valuation = request }, cancellationToken: Token)
        ).Job;
        await server.WaitAsync(job);
        ValuationResponse summary = (
            await server.Jobs.GetJobSummaryAsync(new GetJobSummaryRequest { Id = job.Id }, cancellationToken: Token)
        )
            .Summary
            .Valuation;

        request.Contracts.Clear();
        request.Contracts.AddRange(Enumerable.Range(0, 10_000).Reverse().Select(Pension));
        var valuations = new ValuationService.ValuationServiceClient(server.Channel);
        ValuationResponse answer = await valuations.ValuationAsync(request, cancellationToken: Token);

        Assert.Equal(100, summary.Total.Errors);
        Assert.Equal(answer.Longevity, summary.Longevity);
        Assert.Equal(summary.Total.Value, summary.Longevity.Mean.Value, 0.01 * summary.Total.Value);
        Assert.Contains(summary.Warnings, warning => warning.StartsWith("Fewer than 10", StringComparison.Ordinal));
    }

    [Fact]
    public async Task With_no_volatility_every_path_has_the_books_value()
    {
        const string Still = """{ "leeCarter": { "firstAge": 65, "sensitivities": [1], "volatility": 0 } }""";

        (_, JsonNode answer) = await server.PostAsync("valuation", Request(Table, Still, contracts: 3));

        Assert.Equal((double)answer["total"]!["value"]!, (double)answer["longevity"]!["tailMean"]!["value"]!, 1e-8);
        Assert.Equal(0, (double)answer["longevity"]!["mean"]!["standardError"]!);
    }

    [Theory]
    [InlineData("valuation", """{ "gompertz": { "modalAge": 90, "dispersion": 10 } }""", $"{{{Cbd}}}", 1, "not a law")]
    [InlineData("valuation", Table, "{}", 1, "give leeCarter or cbd")]
    [InlineData("valuation", Table, $"{{{Cbd}, \"confidence\": 99.5}}", 1, "longevity.confidence")]
    [InlineData("valuation", Table, $"{{{Cbd}, \"paths\": 1000001}}", 1, "longevity.paths")]
    [InlineData("valuation", Table, $"{{{Cbd}, \"paths\": 1000000}}", 1001, "as a job")]
    [InlineData("jobs", Table, $"{{{Cbd}, \"paths\": 1000000}}", 20_001, "valuation.longevity.paths")]
    public async Task What_cannot_be_simulated_is_refused(
        string route,
        string mortality,
        string longevity,
        int contracts,
        string cause
    )
    {
        string request = Request(mortality, longevity, contracts);

        (HttpStatusCode status, JsonNode body) = await server.PostAsync(
            route,
            route == "jobs" ? $$"""{ "valuation": {{request}} }""" : request
        );

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains(cause, (string)body["message"]!);
    }

    /// <summary>One in a hundred has no income. Its long id fills a chunk sooner.</summary>
    private static BulkQuote Pension(int number) =>
        new()
        {
            Id = new string('x', 250),
            Contract = new Contract { Annuitant = new Life { Age = 65 + number % 300 / 100.0 } },
            Income = number % 100 * 123.45,
            Count = 1 + number % 3,
        };

    private static string Request(string mortality, string longevity, int contracts)
    {
        const string Contract = """{ "contract": { "annuitant": { "age": 65.5 } }, "income": 1000, "count": 2 }""";
        return $$"""
            { "basis": { "mortality": {{mortality}}, "interest": { "force": 0.02 }, "expenses": { "perYear": 5 } },
              "longevity": {{longevity}}, "contracts": [{{string.Join(',', Enumerable.Repeat(Contract, contracts))}}] }
            """;
    }
}
