using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Grpc.Core;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class KeyTests(GuardedServer guarded)
{
    private readonly Server server = guarded.Server;

    [Fact]
    public async Task Every_method_and_route_answers_with_a_key_and_none_without()
    {
        string key = await guarded.NewKeyAsync(),
            forged = key[..^4] + "zzzz";
        Assert.Contains(Rpcs.All, method => method.Name == "StreamResults");
        foreach (MethodDescriptor method in Rpcs.All)
        {
            Assert.Contains(
                (await server.CallAsync(method, key)).Code,
                new[] { StatusCode.OK, StatusCode.InvalidArgument, StatusCode.NotFound }
            );
            foreach (string? wrong in new[] { null, forged, "neither" })
                Assert.Equal(
                    (method.Name, StatusCode.Unauthenticated),
                    (method.Name, (await server.CallAsync(method, wrong)).Code)
                );
        }

        (HttpMethod, string)[] others = [(HttpMethod.Get, "/v1/jobs/{id}/results.csv"), (HttpMethod.Get, "/metrics")];
        foreach (
            (HttpMethod verb, string path) in Rpcs.All.Select(Rpcs.Route).OfType<(HttpMethod, string)>().Concat(others)
        )
        {
            using HttpResponseMessage refusal = await server.SendAsync(verb, path.Replace("{id}", "x"), key: null);
            Assert.Equal(
                (path, HttpStatusCode.Unauthorized, "Bearer"),
                (path, refusal.StatusCode, refusal.Headers.WwwAuthenticate.ToString())
            );
            using HttpResponseMessage answer = await server.SendAsync(verb, path.Replace("{id}", "x"), key);
            Assert.Contains((int)answer.StatusCode, (int[])[200, 400, 404]);
            Assert.StartsWith(
                $"{typeof(Job).Assembly.GetName().Version!.ToString(3)}",
                answer.Headers.GetValues("pricinggrid-engine-version").Single()
            );
        }
    }

    [Fact]
    public async Task Health_checks_and_the_OpenAPI_document_of_every_route_need_no_key()
    {
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/healthz", Token));
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/readyz", Token));
        Assert.Equal(
            Grpc.Health.V1.HealthCheckResponse.Types.ServingStatus.Serving,
            (
                await new Grpc.Health.V1.Health.HealthClient(server.Channel).CheckAsync(new(), cancellationToken: Token)
            ).Status
        );

        JsonNode document = JsonNode.Parse(await server.Http.GetStringAsync("/openapi.json", Token))!;
        foreach ((HttpMethod verb, string path) in Rpcs.All.Select(Rpcs.Route).OfType<(HttpMethod, string)>())
            Assert.False(
                string.IsNullOrEmpty((string?)document["paths"]![path]?[verb.Method.ToLowerInvariant()]?["summary"]),
                path
            );
        Assert.NotNull(document["paths"]!["/v1/jobs/{id}/results.csv"]);
        Assert.NotNull(document["components"]!["schemas"]!["Gompertz"]!["properties"]!["modalAge"]!["description"]);
    }

    [Fact]
    public void The_typed_client_has_every_service() =>
        Assert.Equal(
            Rpcs.All.Select(method => $"{method.Service.Name}Client").Distinct().Order(),
            typeof(PricingGridClient).GetProperties().Select(service => service.PropertyType.Name).Order()
        );

    [Fact]
    public async Task A_key_is_stored_hashed_and_once_revoked_is_refused_even_on_an_open_stream()
    {
        string key = await Rpcs.CommandAsync("key", "create", "acme", "--data", guarded.Data.Path),
            id = key.Split('_')[1],
            secret = key.Split('_')[2];
        Assert.Contains(
            "cash refund",
            await Rpcs.CommandAsync(
                "quote",
                "--age",
                "65",
                "--premium",
                "100000",
                "--server",
                server.GrpcAddress,
                "--key",
                key
            )
        );
        using var stream = server.Pricing.StreamQuotes(Rpcs.Bearer(key), cancellationToken: Token);
        var quote = new StreamQuotesRequest { Quote = Message<QuoteRequest>(PaperQuote) };
        await stream.RequestStream.WriteAsync(quote, Token);
        Assert.True(await stream.ResponseStream.MoveNext(Token));

        await Rpcs.CommandAsync("key", "revoke", id, "--data", guarded.Data.Path);

        await UntilAsync(async () => await server.QuoteStatusAsync(key) == 401);
        await stream.RequestStream.WriteAsync(quote, Token);
        Assert.Equal(
            StatusCode.Unauthenticated,
            (await Assert.ThrowsAsync<RpcException>(() => stream.ResponseStream.MoveNext(Token))).StatusCode
        );
        string list = await Rpcs.CommandAsync("key", "list", "--data", guarded.Data.Path);
        Assert.Matches($@"{id} +acme +\S+ \S+Z +\S+ \S+Z", list);

        // Another process reads the files, since closing one here would drop this process's SQLite locks.
        await using var search = new Child("grep", ["-rlF", secret, guarded.Data.Path]);
        Assert.Equal(1, await search.ExitCodeAsync());
        Assert.DoesNotContain(secret, list + server.Process.Errors);
    }

    [Fact]
    public async Task Each_tenant_has_its_own_rate_and_backlog()
    {
        using var data = new TempFolder();
        (string busy, string quiet) = (await GuardedServer.NewKeyAsync(data), await GuardedServer.NewKeyAsync(data));
        await using Server limited = await Server.StartAsync(
            "--data",
            data.Path,
            "--require-auth",
            "--rate-limit",
            "5",
            "--max-backlog",
            "1",
            "--workers",
            "0"
        );
        string job = new SubmitJobRequest { Sweep = Grid(ages: 2, forces: 2) }.ToString();
        Task<HttpResponseMessage> SubmitAsync(string key) => limited.SendAsync(HttpMethod.Post, "/v1/jobs", key, job);

        Assert.Equal(HttpStatusCode.OK, (await SubmitAsync(busy)).StatusCode);
        Assert.Contains(
            "backlog is full",
            Encoding.UTF8.GetString(await (await SubmitAsync(busy)).Content.ReadAsByteArrayAsync(Token))
        );
        await UntilAsync(async () =>
            (await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => limited.QuoteStatusAsync(busy)))).Contains(429)
        );
        Assert.Equal(HttpStatusCode.OK, (await SubmitAsync(quiet)).StatusCode);
        await UntilAsync(async () => await limited.QuoteStatusAsync(busy) == 200);
    }
}
