using System.Diagnostics;
using System.Text;
using PricingGrid.Gateway;
using RabbitMQ.Client;

namespace PricingGrid.SystemTests;

[Collection("The broker's queue")]
public sealed class TelemetryTests(Infrastructure infrastructure)
{
    private const string Endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";

    [Fact]
    public async Task A_trace_from_gateway_to_worker_and_its_log_reach_a_collector_that_only_the_standard_variables_name()
    {
        await using TestCollector collector = await TestCollector.StartAsync();
        string[] cluster = await infrastructure.NewClusterAsync();
        var gatewayVariables = new Dictionary<string, string>
        {
            [Endpoint] = collector.HttpAddress,
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "api-key=secret%20one",
            ["OTEL_RESOURCE_ATTRIBUTES"] = "deployment.environment.name=test",
            ["OTEL_TRACES_SAMPLER"] = "parentbased_always_off",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
        };
        var workerVariables = new Dictionary<string, string>
        {
            ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = collector.GrpcAddress,
            ["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "grpc",
            ["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = $"{collector.HttpAddress}/v1/logs",
            ["OTEL_BLRP_SCHEDULE_DELAY"] = "100",
            ["OTEL_SERVICE_NAME"] = "night-shift",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
        };
        await using var worker = Child.PricingGrid(["worker", .. cluster, "--log-format", "json"], workerVariables);
        await using Server gateway = await Server.OfAsync(
            Child.PricingGrid(["serve", "--port", "0", "--grpc-port", "0", .. cluster], gatewayVariables)
        );
        string job = new SubmitJobRequest { Sweep = Grid(ages: 2, forces: 2) }.ToString();

        // The sampler keeps only what the caller has chosen to trace, which is not this quote.
        await gateway.QuoteStatusAsync(key: null);
        var overHttp = ActivityTraceId.CreateRandom();
        await gateway.SendAsync(HttpMethod.Post, "/v1/jobs", key: null, job, ("traceparent", TraceParent(overHttp)));

        await using Amqp office = await Amqp.ConnectAsync(infrastructure);
        await office.UntilConsumedAsync("pricinggrid.jobs");
        var byQueue = ActivityTraceId.CreateRandom();
        var properties = new BasicProperties
        {
            Headers = new Dictionary<string, object?> { ["traceparent"] = TraceParent(byQueue) },
        };
        await office.Channel.BasicPublishAsync(
            "pricinggrid.jobs",
            "",
            mandatory: true,
            properties,
            Encoding.UTF8.GetBytes(job),
            Token
        );

        List<ReceivedSpan> path = await PathToChunkAsync(collector, overHttp, "POST /v1/jobs");
        await PathToChunkAsync(collector, byQueue, "take job");
        Assert.Contains(path, span => span.Name == "dispatch chunk");
        Assert.Equal("night-shift", path[^1].Attributes["service.name"]);
        Assert.Superset(
            new HashSet<string>
            {
                "service.name=pricinggrid-gateway",
                "deployment.environment.name=test",
                "http.request.method=POST",
                "http.route=/v1/jobs",
                "http.response.status_code=200",
                "url.path=/v1/jobs",
                "url.scheme=http",
            },
            path[0].Attributes.Select(attribute => $"{attribute.Key}={attribute.Value}").ToHashSet()
        );
        await worker.UntilItPrintsAsync($"{overHttp}");
        await UntilAsync(() => Task.FromResult(collector.Logs.Any(line => line.TraceId == $"{overHttp}")));
        Assert.Equal(
            $"Job {path[^1].Attributes["pricinggrid.job"]}: stored 4 rows from row 0.",
            collector.Logs.Single(line => line.TraceId == $"{overHttp}").Text
        );

        // Stopping sends whatever is left, of all three signals.
        await gateway.Process.SignalAsync("TERM");
        await UntilAsync(() => Task.FromResult(collector.Requests.Contains(("/v1/metrics", "secret one"))));
        Assert.Contains(("/v1/traces", "secret one"), collector.Requests);
        Assert.DoesNotContain(collector.Spans, span => span.Name.Contains("/v1/quote"));
    }

    [Fact]
    public async Task The_flag_sends_traces_by_route_while_a_disabled_SDK_sends_nothing_else_and_keeps_the_metrics_page()
    {
        using var data = new TempFolder();
        await using TestCollector collector = await TestCollector.StartAsync();
        string[] serve =
        [
            "serve",
            "--port",
            "0",
            "--grpc-port",
            "0",
            "--data",
            data.Path,
            "--otlp-endpoint",
            $"{collector.HttpAddress}/v1/traces",
        ];
        await using Server server = await Server.OfAsync(
            Child.PricingGrid(serve, new() { [Endpoint] = collector.HttpAddress, ["OTEL_SDK_DISABLED"] = "true" })
        );

        await server.SendAsync(HttpMethod.Get, "/v1/jobs/one/submission?offset=19610228", key: null);
        await server.SendAsync(HttpMethod.Post, "/v1/jobs/two:cancel", key: null);
        await server.SendAsync(HttpMethod.Get, "/v1/payment?age=65&19610228", key: null);
        (await server.Http.GetAsync("/metrics", Token)).EnsureSuccessStatusCode();
        Assert.Equal(0, await server.Process.StopAsync("TERM"));

        Assert.Equal(
            ["GET /v1/jobs/{id}/submission", "GET /v1/payment", "POST /v1/jobs/{id}:cancel"],
            collector.Spans.Select(span => span.Name).Order()
        );
        Assert.DoesNotContain(collector.Spans.SelectMany(span => span.Attributes.Values), value =>
            value.Contains("19610228")
        );
        Assert.DoesNotContain("19610228", server.Process.Errors);
        Assert.All(collector.Requests, request => Assert.Equal("/v1/traces", request.Path));
    }

    [Theory]
    [InlineData("", "- - -")]
    [InlineData("OTEL_SERVICE_NAME=prices", "- - -")]
    [InlineData($"{Endpoint}=http://c/otlp/", "http://c/otlp/v1/traces http://c/otlp/v1/metrics http://c/otlp/v1/logs")]
    [InlineData($"{Endpoint}=http://c/v1/traces", "http://c/v1/traces - -")]
    [InlineData($"{Endpoint}=http://c:4317 OTEL_LOGS_EXPORTER=none", "grpc:http://c:4317/ grpc:http://c:4317/ -")]
    [InlineData(
        $"{Endpoint}=http://c OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=https://d/in",
        "http://c/v1/traces http://c/v1/metrics https://d/in"
    )]
    [InlineData($"{Endpoint}=http://c OTEL_SDK_DISABLED=TRUE", "- - -")]
    [InlineData("OTEL_TRACES_EXPORTER=otlp", "http://localhost:4318/v1/traces - -")]
    [InlineData("OTEL_TRACES_EXPORTER=otlp OTEL_EXPORTER_OTLP_PROTOCOL=grpc", "grpc:http://localhost:4317/ - -")]
    public void The_variables_say_where_traces_metrics_and_logs_go(string variables, string expected)
    {
        OtlpSettings settings = SettingsOf(variables);
        static string Describe(OtlpTarget? target) =>
            target is null
                ? "-"
                : $"{(target.Protocol == OpenTelemetry.Exporter.OtlpExportProtocol.Grpc ? "grpc:" : "")}{target.Endpoint}";

        Assert.Equal(expected, $"{Describe(settings.Traces)} {Describe(settings.Metrics)} {Describe(settings.Logs)}");
        Assert.Empty(settings.Warnings);
    }

    [Theory]
    [InlineData($"{Endpoint}=collector:4317")]
    [InlineData($"OTEL_EXPORTER_OTLP_PROTOCOL=http/json {Endpoint}=http://c")]
    [InlineData($"OTEL_EXPORTER_OTLP_HEADERS=hunter2 {Endpoint}=http://c")]
    [InlineData($"OTEL_EXPORTER_OTLP_TIMEOUT=10s {Endpoint}=http://c")]
    [InlineData("OTEL_TRACES_EXPORTER=zipkin")]
    public void A_variable_that_cannot_be_followed_is_named_once_in_a_warning(string variables)
    {
        string warning = Assert.Single(SettingsOf(variables).Warnings);
        Assert.StartsWith(variables.Split('=')[0], warning);
        Assert.DoesNotContain("hunter2", warning);
    }

    private static OtlpSettings SettingsOf(string variables)
    {
        IEnumerable<string[]> pairs = variables
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2));
        return new OtlpSettings(traceCollector: null, pairs.ToDictionary(pair => pair[0], pair => pair[1]));
    }

    private static string TraceParent(ActivityTraceId trace) => $"00-{trace}-{ActivitySpanId.CreateRandom()}-01";

    /// <summary>Waits for an unbroken line of spans, each the parent of the next, from the named one to the run of a chunk.</summary>
    private static async Task<List<ReceivedSpan>> PathToChunkAsync(
        TestCollector collector,
        ActivityTraceId trace,
        string first
    )
    {
        List<ReceivedSpan> path = [];
        await UntilAsync(() =>
        {
            ReceivedSpan[] spans = [.. collector.Spans.Where(span => span.TraceId == $"{trace}")];
            path.Clear();
            ReceivedSpan? next = spans.FirstOrDefault(span => span.Name == "run chunk");
            while (next is not null)
            {
                path.Insert(0, next);
                next = spans.FirstOrDefault(span => span.Id == path[0].ParentId);
            }

            return Task.FromResult(path.FirstOrDefault()?.Name == first);
        });
        return path;
    }
}
