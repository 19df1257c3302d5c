using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Npgsql;
using RabbitMQ.Client;

namespace PricingGrid.SystemTests;

[Collection("The broker's queue")]
public sealed class MonitoringTests(Infrastructure infrastructure)
{
    [Fact]
    public async Task Metrics_count_the_work_and_logs_hold_no_personal_detail()
    {
        string[] cluster = [.. await infrastructure.NewClusterAsync(), "--log-format", "json"];
        await using Server gateway = await Server.StartAsync([.. cluster, "--queue-tenant", "office"]);
        Job job = await gateway.SubmitAsync(Grid(ages: 2, forces: 2));
        await UntilAsync(async () => await MetricAsync(gateway.Http, "pricinggrid_backlog_chunks") == 1);

        await using var worker = Child.PricingGrid(["worker", .. cluster, "--port", "0"]);
        using HttpClient workerHttp = await worker.MonitoringClientAsync();
        await gateway.CsvAsync(job);
        await gateway.QuoteStatusAsync(key: null);
        await gateway.PostAsync("quote:batch", $$"""{ "quotes": [{{PaperQuote}}, {{PaperQuote}}, {}] }""");

        await UntilAsync(async () =>
            await MetricAsync(gateway.Http, "pricinggrid_quotes_total") == 3
            && await MetricAsync(workerHttp, "pricinggrid_chunks_total") == 1
        );
        Assert.Equal(1, await MetricAsync(gateway.Http, "pricinggrid_call_duration_seconds_count{[^}]*/Quote\""));
        Assert.Equal(0, await MetricAsync(workerHttp, "pricinggrid_redeliveries_total"));

        await using Amqp office = await Amqp.ConnectAsync(infrastructure);
        await office.UntilConsumedAsync("pricinggrid.jobs");
        string replies = await office.NewQueueAsync();
        async Task<string> PublishAsync(string json)
        {
            await office.Channel.BasicPublishAsync(
                "pricinggrid.jobs",
                "",
                mandatory: true,
                new BasicProperties { ReplyTo = replies },
                Encoding.UTF8.GetBytes(json),
                Token
            );
            return (await office.TakeAsync(replies)).Body;
        }

        string good = new SubmitJobRequest { Sweep = Grid(ages: 2, forces: 2) }.ToString();
        Assert.Contains("JOB_STATE_SUCCEEDED", await PublishAsync(good));
        Assert.Equal(
            job.Id,
            Assert.Single((await gateway.Jobs.ListJobsAsync(new(), cancellationToken: Token)).Jobs).Id
        );
        Assert.Contains(
            "1961-02-31",
            await PublishAsync(good.Replace("\"loading\"", "\"valuationDate\": \"1961-02-31\", \"loading\""))
        );
        await office.TakeAsync("pricinggrid.jobs_error");
        await gateway.Process.UntilItPrintsAsync("was refused");
        Assert.DoesNotContain("1961-02-31", gateway.Process.Errors);
        Assert.All($"{gateway.Process.Errors}\n{worker.Errors}".Split('\n'), line =>
            Assert.NotNull(JsonNode.Parse(line)!["LogLevel"])
        );
    }

    [Fact]
    public async Task Readiness_names_what_is_down_and_quotes_go_on_without_broker_and_database()
    {
        var broker = new UriBuilder((await infrastructure.BrokerAsync()).Address);
        var database = new NpgsqlConnectionStringBuilder(await infrastructure.NewDatabaseAsync());
        using Cable toBroker = new(broker.Port),
            toDatabase = new(database.Port);
        (broker.Port, database.Port) = (toBroker.Port, toDatabase.Port);
        string[] cluster = ["--broker", $"{broker}", "--database", $"{database}", "--require-auth"];
        string key = await Rpcs.CommandAsync("key", "create", "acme", "--database", $"{database}");
        await using var worker = Child.PricingGrid(["worker", .. cluster, "--port", "0"]);
        await using Server gateway = (await Server.StartAsync(cluster)).As(key);
        using HttpClient workerHttp = await worker.MonitoringClientAsync();
        Table table = (
            await new TableService.TableServiceClient(gateway.Channel).ImportTableAsync(
                new() { FileName = "own.csv", Content = ByteString.CopyFromUtf8("age,qx\n100,0.25\n101,0.5\n102,1\n") },
                Rpcs.Bearer(key),
                cancellationToken: Token
            )
        ).Table;
        async Task QuoteAsync() =>
            Assert.Equal(
                2.125,
                (double)
                    (
                        await gateway.PostAsync(
                            "quote",
                            $$"""
                            { "contract": { "annuitant": { "age": 100 }, "payments": { "frequency": "FREQUENCY_ANNUAL", "timing": "TIMING_ADVANCE" } },
                              "basis": { "mortality": { "table": { "id": "{{table.Id}}" } }, "interest": { "force": 0 } } }
                            """
                        )
                    ).Body["price"]!,
                1e-12
            );
        Task UntilBothSayAsync(int status, string text) =>
            Task.WhenAll(
                new[] { gateway.Http, workerHttp }.Select(http =>
                    UntilAsync(async () =>
                        await http.GetAsync("/readyz", Token) is var answer
                        && (int)answer.StatusCode == status
                        && (await answer.Content.ReadAsStringAsync(Token)).Contains(text)
                    )
                )
            );

        await QuoteAsync();
        await UntilBothSayAsync(200, "Healthy");
        toBroker.Pull();
        await UntilBothSayAsync(503, "broker: down");
        toDatabase.Pull();
        await UntilBothSayAsync(503, "store: down");

        await QuoteAsync();
        Assert.Equal(503, await gateway.QuoteStatusAsync("pg_unknown"));
        Assert.Equal("Healthy", await workerHttp.GetStringAsync("/healthz", Token));
        Assert.Equal(System.Net.HttpStatusCode.Unauthorized, (await workerHttp.GetAsync("/metrics", Token)).StatusCode);
        toBroker.Plug();
        toDatabase.Plug();
        await UntilBothSayAsync(200, "Healthy");
    }

    private static async Task<long?> MetricAsync(HttpClient http, string start) =>
        Regex.Match(await http.GetStringAsync("/metrics", Token), $@"(?m)^{start}\S* (\d+)") is { Success: true } line
            ? long.Parse(line.Groups[1].Value)
            : null;
}
