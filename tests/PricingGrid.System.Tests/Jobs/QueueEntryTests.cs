using System.Text;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace PricingGrid.SystemTests;

[Collection("The broker's queue")]
public sealed class QueueEntryTests(Infrastructure infrastructure)
{
    private const string Entry = "pricinggrid.jobs";

    private const string Request = $$"""
        { "requestId": "evening", "name": "Evening run", "bulk": { "basis": {{Books.PaperBasis}}, "quotes": [{ "id": "007", "contract": { "annuitant": { "age": 65 } }, "income": 1200 }] } }
        """;

    [Fact]
    public async Task Plain_json_starts_a_job_once_and_each_sender_is_answered_by_whichever_gateway_is_alive()
    {
        string[] cluster = await infrastructure.NewClusterAsync();
        await using Amqp client = await Amqp.ConnectAsync(infrastructure);
        string answers = await client.NewQueueAsync();
        await using (Server first = await Server.StartAsync(cluster))
        {
            await client.UntilConsumedAsync(Entry);
            await PublishAsync(client, Request, answers, "one");
            await PublishAsync(client, Request, answers, "two");

            // Messages are taken in order, so once this is answered the two before it have been.
            await PublishAsync(client, "{}", answers, "marker");
            Assert.Equal("marker", (await client.TakeAsync(answers)).Properties.CorrelationId);
            Assert.Equal(0, await first.Process.StopAsync("TERM"));
        }

        await using Server second = await Server.StartAsync([.. cluster, "--workers", "1", "--lease-seconds", "2"]);
        Dictionary<string, string> replies = [];
        while (!replies.ContainsKey("one") || !replies.ContainsKey("two"))
        {
            (IReadOnlyBasicProperties properties, string body) = await client.TakeAsync(answers);
            replies[properties.CorrelationId!] = body;
        }

        Job job = Assert.Single((await second.Jobs.ListJobsAsync(new(), cancellationToken: Token)).Jobs);
        Assert.Equal(replies["one"], replies["two"]);
        Assert.Equal(job, Job.Parser.ParseJson(replies["one"]));
        Assert.Equal((JobState.Succeeded, "Evening run"), (job.State, job.Name));
        Assert.Matches(@"\n007,ok,[0-9.]+,1200,100,", await second.CsvAsync(job));
    }

    [Fact]
    public async Task A_message_may_hold_a_valuation_with_its_file()
    {
        await using Amqp client = await Amqp.ConnectAsync(infrastructure);
        await using Server gateway = await Server.StartAsync([
            .. await infrastructure.NewClusterAsync(),
            "--workers",
            "1",
        ]);
        await client.UntilConsumedAsync(Entry);
        string answers = await client.NewQueueAsync();

        await PublishAsync(
            client,
            new SubmitJobRequest { Valuation = Books.InForce(rows: 101) }.ToString(),
            answers,
            "one"
        );
        Job job = Job.Parser.ParseJson((await client.TakeAsync(answers)).Body);

        ValuationTotals total = (await gateway.ValuationSummaryAsync(job)).Total;
        Assert.Equal((100, 1), (total.Contracts, total.Errors));
    }

    [Fact]
    public async Task A_bad_message_is_answered_with_its_error_and_kept()
    {
        await using Amqp client = await Amqp.ConnectAsync(infrastructure);
        await using Server gateway = await Server.StartAsync(await infrastructure.NewClusterAsync());
        await client.UntilConsumedAsync(Entry);
        await client.Channel.QueuePurgeAsync("pricinggrid.jobs_error", Token);
        string answers = await client.NewQueueAsync();

        foreach (
            (string message, string cause) in new[]
            {
                ("not json", "not valid JSON"),
                ("", "It is empty"),
                (Request.Replace("basis", "bassis"), "Did you mean basis?"),
                (Request.Replace("0.02", "2"), "bulk.basis.interest.force"),
            }
        )
        {
            await PublishAsync(client, message, answers, cause);
            (IReadOnlyBasicProperties properties, string body) = await client.TakeAsync(answers);
            Assert.Equal(
                (cause, "error", 3),
                (properties.CorrelationId, properties.Type, (int)JsonNode.Parse(body)!["code"]!)
            );
            Assert.Contains(cause, (string)JsonNode.Parse(body)!["message"]!);

            (properties, body) = await client.TakeAsync("pricinggrid.jobs_error");
            Assert.Equal(message, body);
            Assert.Contains(cause, Encoding.UTF8.GetString((byte[])properties.Headers!["error"]!));
        }
    }

    private static ValueTask PublishAsync(Amqp client, string body, string replyTo, string correlationId) =>
        client.Channel.BasicPublishAsync(
            Entry,
            routingKey: "",
            mandatory: true,
            new BasicProperties { ReplyTo = replyTo, CorrelationId = correlationId },
            Encoding.UTF8.GetBytes(body),
            Token
        );
}
