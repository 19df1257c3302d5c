using System.Net;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.SystemTests;

/// <summary>
/// Each basis here has a constant force of mortality, so that a continuous annuity costs
/// (1 + loading) ÷ (force of mortality + force of interest).
/// </summary>
public sealed class SavedBasisTests(SharedServer shared)
{
    private const string Contract = """
        { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }
        """;

    private readonly Server server = shared.Server;
    private readonly string name = $"test-{Guid.NewGuid():N}";

    [Fact]
    public async Task A_name_follows_its_latest_basis_and_an_id_keeps_its_own()
    {
        string firstId = await SaveAsync(Exponential(0.3));
        string secondId = await SaveAsync(Exponential(0.4));

        Assert.Equal(1 / 0.5, await PriceAsync($$"""{ "id": "{{name}}" }"""), precision: 9);
        Assert.Equal(1 / 0.4, await PriceAsync($$"""{ "id": "{{firstId}}" }"""), precision: 9);
        Assert.Equal(firstId, await SaveAsync(Exponential(0.3)));
        Assert.NotEqual(firstId, secondId);
        JsonNode list = JsonNode.Parse(await server.Http.GetStringAsync("/v1/bases", Token))!;
        Assert.Equal(firstId, (string?)list["bases"]!.AsArray().Single(each => (string?)each!["name"] == name)!["id"]);
        JsonNode one = JsonNode.Parse(await server.Http.GetStringAsync($"/v1/bases/{name}", Token))!;
        Assert.Equal(0.3, (double)one["basis"]!["mortality"]!["exponential"]!["force"]!);
        Assert.Equal("a constant force of 0.3", (string?)one["facts"]![0]!["text"]);
    }

    [Theory]
    [InlineData("\"loading\": 0.5", 1.5 / 0.4)]
    [InlineData("\"loading\": 0", 1 / 0.4)]
    [InlineData("\"omit\": [\"loading\"]", 1 / 0.4)]
    [InlineData("\"interest\": { \"force\": 0 }", 1.2 / 0.3)]
    [InlineData("\"mortality\": { \"exponential\": { \"force\": 0.5 } }", 1.2 / 0.6)]
    public async Task A_field_beside_the_id_replaces_the_saved_one_even_with_zero(string field, double price)
    {
        await SaveAsync(Exponential(0.3, loading: 0.2));

        Assert.Equal(price, await PriceAsync($$"""{ "id": "{{name}}", {{field}} }"""), precision: 9);
    }

    [Fact]
    public async Task A_wrong_name_fails_only_its_own_quote_of_a_batch_or_a_stream()
    {
        await SaveAsync(Exponential(0.3));
        QuoteRequest[] quotes = [QuoteOn(name), QuoteOn("nobody-saved-this"), QuoteOn(name)];

        BatchQuoteResponse batch = await server.Pricing.BatchQuoteAsync(
            new BatchQuoteRequest { Quotes = { quotes } },
            cancellationToken: Token
        );
        using var stream = server.Pricing.StreamQuotes(cancellationToken: Token);
        foreach (QuoteRequest quote in quotes)
            await stream.RequestStream.WriteAsync(new StreamQuotesRequest { Quote = quote }, Token);
        await stream.RequestStream.CompleteAsync();

        Assert.Equal(2.5, batch.Outcomes[2].Quote.Price, precision: 9);
        Assert.StartsWith("basis.id: There is no saved basis", batch.Outcomes[1].Error.Message);
        Assert.Equal(
            batch.Outcomes,
            await stream.ResponseStream.ReadAllAsync(Token).Select(answer => answer.Outcome).ToListAsync(Token)
        );
    }

    [Theory]
    [InlineData("""{ "bulk": { "basis": BASIS, "quotes": [{ "contract": CONTRACT }] } }""")]
    [InlineData(
        """{ "sweep": { "quote": { "basis": BASIS, "contract": CONTRACT }, "axes": [{ "parameter": "PARAMETER_AGE", "values": [70] }] } }"""
    )]
    public async Task A_job_keeps_the_basis_that_the_name_meant_and_a_retry_finds_that_job(string work)
    {
        await SaveAsync(Exponential(0.3));
        var request = Message<SubmitJobRequest>(
            work.Replace("BASIS", $$"""{ "id": "{{name}}" }""").Replace("CONTRACT", Contract)
        );
        request.RequestId = name;

        Job job = (await server.Jobs.SubmitJobAsync(request, cancellationToken: Token)).Job;
        await SaveAsync(Exponential(0.4));

        Assert.Equal(job.Id, (await server.Jobs.SubmitJobAsync(request, cancellationToken: Token)).Job.Id);
        string[][] csv = [.. (await server.CsvAsync(job)).Split('\n').Select(row => row.Split(','))];
        Assert.Equal(2.5, double.Parse(csv[1][Array.IndexOf(csv[0], "price")]), precision: 9);
        GetSubmissionResponse kept = await server.Jobs.GetSubmissionAsync(
            new() { Id = job.Id },
            cancellationToken: Token
        );
        Assert.Equal(Message<Basis>(Exponential(0.3)), kept.Request.Bulk?.Basis ?? kept.Request.Sweep.Quote.Basis);
    }

    [Fact]
    public async Task Every_call_that_takes_a_basis_or_a_quote_looks_its_name_up()
    {
        const string Named = """{ "basis": { "id": "nobody-saved-this" } }""";
        int calls = 0;
        foreach (MethodDescriptor method in Rpcs.All.Where(method => !method.IsClientStreaming))
        {
            bool hasQuote = method.InputType.FindFieldByName("quote")?.MessageType == QuoteRequest.Descriptor;
            if (!hasQuote && method.InputType.FindFieldByName("basis")?.MessageType != Basis.Descriptor)
                continue;

            (_, string text) = await server.CallAsync(
                method,
                key: null,
                hasQuote ? $$"""{ "quote": {{Named}} }""" : Named
            );
            Assert.StartsWith($"{(hasQuote ? "quote." : "")}basis.id: There is no saved basis", text);
            calls++;
        }

        Assert.True(calls > 15);
    }

    [Fact]
    public async Task A_reserve_basis_is_written_out_without_its_own_date_and_the_request_is_left_alone()
    {
        var statutory = Message<Basis>(Exponential(0.2));
        var saved = new SavedBasis { Basis = new Basis(statutory) { ValuationDate = "2020-12-31" } };
        var resolver = new BasisResolver((id, _) => Task.FromResult(id == "statutory" ? saved : null));
        var request = Message<QuoteRequest>("""{ "basis": { "profit": { "reserveBasis": { "id": "statutory" } } } }""");

        QuoteRequest resolved = await resolver.ResolveAsync(request, Token);

        Assert.Equal(statutory, resolved.Basis.Profit.ReserveBasis);
        Assert.Equal(new Basis { Id = "statutory" }, request.Basis.Profit.ReserveBasis);
    }

    [Theory]
    [InlineData("""{ "spread": 0.02 }""", """{ "curveId": "c", "spread": 0.02 }""")]
    [InlineData("""{ "spread": 0 }""", """{ "curveId": "c" }""")]
    [InlineData("""{ "effective": 0.03 }""", """{ "effective": 0.03 }""")]
    public void An_interest_with_no_rate_of_its_own_keeps_the_saved_curve(string given, string expected)
    {
        var basis = Message<Basis>($$"""{ "id": "any", "interest": {{given}} }""");

        BasisOverlay.FillIn(
            basis,
            Message<Basis>("""{ "interest": { "curveId": "c", "spread": 0.01 } }"""),
            Field.Root()
        );

        Assert.Equal(Message<Interest>(expected), basis.Interest);
    }

    [Fact]
    public void The_order_of_a_basiss_classes_makes_no_difference_to_its_id()
    {
        static string IdOf(string first, string second) =>
            SavedBasisRules.IdOf(Message<Basis>($$"""{ "mortalityClasses": { "{{first}}": {}, "{{second}}": {} } }"""));

        Assert.Equal(IdOf("blue", "white"), IdOf("white", "blue"));
        Assert.NotEqual(IdOf("blue", "white"), IdOf("blue", "disabled"));
    }

    [Theory]
    [InlineData("bases", """{ "name": "a/b", "basis": BASIS }""", "name: ")]
    [InlineData("bases", """{ "name": "basis-00000000000000000000000000000000", "basis": BASIS }""", "form of an id")]
    [InlineData("bases", """{ "name": "bad", "basis": { "loading": 5 } }""", "basis.loading")]
    [InlineData("quote", """{ "basis": { "omit": ["loading"] } }""", "basis.omit: It applies only with")]
    [InlineData("quote", """{ "basis": { "id": "NAME", "omit": ["load"] } }""", "basis.omit[0]")]
    [InlineData("quote", """{ "basis": { "id": "a\u0000b" } }""", "no saved basis")]
    public async Task A_wrong_name_or_basis_is_refused_by_its_field(string route, string request, string cause)
    {
        await SaveAsync(Exponential(0.3));

        (HttpStatusCode status, JsonNode answer) = await server.PostAsync(
            route,
            request.Replace("BASIS", Exponential(0.3)).Replace("NAME", name)
        );

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains(cause, (string?)answer["message"]);
    }

    private static string Exponential(double force, double loading = 0) =>
        $$"""{ "mortality": { "exponential": { "force": {{force}} } }, "interest": { "force": 0.1 }, "loading": {{loading}} }""";

    private static QuoteRequest QuoteOn(string basisName) =>
        Message<QuoteRequest>($$"""{ "contract": {{Contract}}, "basis": { "id": "{{basisName}}" } }""");

    private async Task<string> SaveAsync(string basis) =>
        (string)(await server.PostAsync("bases", $$"""{ "name": "{{name}}", "basis": {{basis}} }""")).Body["id"]!;

    private async Task<double> PriceAsync(string basis) =>
        (double)
            (await server.PostAsync("quote", $$"""{ "contract": {{Contract}}, "basis": {{basis}} }""")).Body["price"]!;
}
