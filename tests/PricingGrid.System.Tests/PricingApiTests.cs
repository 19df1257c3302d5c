using System.Net;
using System.Text.Json.Nodes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;

namespace PricingGrid.SystemTests;

/// <summary>Quotes from a real server process, over gRPC and JSON.</summary>
public sealed class PricingApiTests(SharedServer shared)
{
    private static readonly QuoteRequest Good = Message<QuoteRequest>(PaperQuote),
        Bad = new(Good) { Premium = -5 };

    private readonly Server server = shared.Server;

    [Fact]
    public async Task Grpc_and_json_give_the_papers_price_with_the_same_digits()
    {
        QuoteResponse quote = await server.Pricing.QuoteAsync(Good, cancellationToken: Token);
        (HttpStatusCode status, JsonNode json) = await server.PostAsync("quote", PaperQuote);

        Assert.Equal(19.54472, quote.Price, 1e-5);
        Assert.Equal((HttpStatusCode.OK, quote.Price), (status, (double)json["price"]!));
        Assert.False(json.AsObject().ContainsKey("payment"));
    }

    [Fact]
    public async Task Not_viable_is_an_answer_with_no_amounts()
    {
        (HttpStatusCode status, JsonNode json) = await server.PostAsync("quote", PaperQuote.Replace("0.02", "0"));

        Assert.Equal((HttpStatusCode.OK, """{"viable":false,"warnings":[]}"""), (status, json.ToJsonString()));
    }

    [Theory]
    [InlineData("quote", HttpStatusCode.OK)]
    [InlineData("sensitivities", HttpStatusCode.OK)]
    [InlineData("projection", HttpStatusCode.BadRequest)]
    public async Task A_curve_with_a_slipped_term_is_warned_of_or_refused_and_never_gives_NaN(
        string route,
        HttpStatusCode expected
    )
    {
        const string Curve =
            """ "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 30, "rate": 0.03 }, { "years": 30.001, "rate": 0.06 }] } """;
        const string Request =
            $$"""{ "contract": { "annuitant": { "age": 65 } }, "basis": { "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { {{Curve}} } } }""";

        (HttpStatusCode status, JsonNode json) = await server.PostAsync(route, Request);

        Assert.Equal(expected, status);
        Assert.Contains("forward rate", json.ToJsonString());
        Assert.DoesNotMatch("NaN|Infinity", json.ToJsonString());
    }

    [Fact]
    public async Task A_bad_request_carries_its_fields_in_the_standard_details()
    {
        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
            await server.Pricing.QuoteAsync(Bad, cancellationToken: Token)
        );

        Assert.Equal(StatusCode.InvalidArgument, failure.StatusCode);
        Assert.Equal("premium", failure.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations.Single().Field);
    }

    [Theory]
    [InlineData("100000", "-5", "premium")]
    [InlineData("\"interest\"", "\"loadng\": 0.15, \"interest\"", "basis.loadng")]
    public async Task A_bad_json_request_is_a_400_of_one_shape(string before, string after, string field)
    {
        (HttpStatusCode status, JsonNode json) = await server.PostAsync("quote", PaperQuote.Replace(before, after));

        Assert.Equal((HttpStatusCode.BadRequest, 3), (status, (int)json["code"]!));
        Assert.Equal(field, (string?)json["details"]![0]!["fieldViolations"]![0]!["field"]);
    }

    [Fact]
    public async Task A_great_many_faults_still_fit_a_grpc_trailer()
    {
        var request = new QuoteRequest(Good);
        request.Basis.Mortality = new() { Table = new() { Rates = new() { Q = { Enumerable.Repeat(12.5, 120) } } } };

        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
            await server.Pricing.QuoteAsync(request, cancellationToken: Token)
        );

        Assert.InRange(
            failure.Trailers.Sum(entry => entry.ValueBytes.Length * 4 / 3) + failure.Status.Detail.Length,
            1000,
            8000
        );
        Assert.Contains("left out", failure.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations[^1].Description);
    }

    [Fact]
    public async Task In_a_batch_a_bad_quote_fails_alone()
    {
        BatchQuoteResponse answer = await server.Pricing.BatchQuoteAsync(
            new BatchQuoteRequest { Quotes = { Good, Bad, Good } },
            cancellationToken: Token
        );

        Assert.Equal([true, false, true], answer.Outcomes.Select(outcome => outcome.Quote is not null));
        Assert.Equal("premium", answer.Outcomes[1].Error.GetDetail<BadRequest>().FieldViolations.Single().Field);
    }

    [Fact]
    public async Task On_a_stream_each_quote_is_answered_before_the_next_and_a_bad_one_fails_alone()
    {
        using var call = server.Pricing.StreamQuotes(cancellationToken: Token);
        foreach ((string id, QuoteRequest? quote) in new[] { ("bad", Bad), ("none", null), ("good", Good) })
        {
            await call.RequestStream.WriteAsync(new StreamQuotesRequest { Id = id, Quote = quote }, Token);

            Assert.True(await call.ResponseStream.MoveNext(Token));
            Assert.Equal(
                (id, id == "good"),
                (call.ResponseStream.Current.Id, call.ResponseStream.Current.Outcome.Error is null)
            );
        }
    }

    [Fact]
    public async Task A_body_past_the_limit_is_refused_before_it_is_sent()
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/v1/quote")
        {
            Content = new StringContent(new string(' ', 17 << 20), null, "application/json"),
        };
        request.Headers.ExpectContinue = true;

        using HttpResponseMessage response = await server.Http.SendAsync(request, Token);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains("16,777,216 bytes", await response.Content.ReadAsStringAsync(Token));
    }

    [Fact]
    public async Task The_service_reports_its_health_and_describes_itself()
    {
        using var reflection = new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo(
            cancellationToken: Token
        );
        await reflection.RequestStream.WriteAsync(new ServerReflectionRequest { ListServices = "" }, Token);
        await reflection.ResponseStream.MoveNext(Token);

        Assert.Contains(
            "pricinggrid.v1.PricingService",
            reflection.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name)
        );
        Assert.Equal(
            HealthCheckResponse.Types.ServingStatus.Serving,
            (await new Health.HealthClient(server.Channel).CheckAsync(new(), cancellationToken: Token)).Status
        );
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/healthz", Token));
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/readyz", Token));
    }

    [Fact]
    public async Task An_uploaded_table_and_curve_are_listed_and_price_by_their_ids()
    {
        async Task<string> UploadAsync(string route, string content, string select = "{}") =>
            (string)
                (
                    await server.PostAsync(
                        route,
                        $$"""
                        { "fileName": "own.csv", "content": "{{Convert.ToBase64String(
                            System.Text.Encoding.UTF8.GetBytes(content)
                        )}}", "select": {{select}} }
                        """
                    )
                ).Body["id"]!;

        string table = await UploadAsync("tables", "age,qx\n100,0.25\n101,0.5\n102,1\n");
        string curve = await UploadAsync(
            "curves",
            "years,rate\n1,25%\n2,25%\n",
            """{ "kind": "CURVE_KIND_ZERO_EFFECTIVE" }"""
        );
        (_, JsonNode quote) = await server.PostAsync(
            "quote",
            $$"""
            { "contract": { "annuitant": { "age": 100 }, "payments": { "frequency": "FREQUENCY_ANNUAL" } },
              "basis": { "mortality": { "table": { "id": "{{table}}" } }, "interest": { "curveId": "{{curve}}" } } }
            """
        );

        Assert.Equal(0.75 * 0.8 + 0.375 * 0.64, (double)quote["price"]!, 1e-14);
        Assert.Equal(table, await UploadAsync("tables", "Age;qx\r\n100;0,25\r\n101;0,5\r\n102;1\r\n"));
        Assert.Contains(table, await server.Http.GetStringAsync("/v1/tables", Token));
        Assert.Contains("0.25", await server.Http.GetStringAsync($"/v1/curves/{curve}", Token));
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.GetAsync($"/v1/tables/{curve}", Token)).StatusCode);
    }
}
