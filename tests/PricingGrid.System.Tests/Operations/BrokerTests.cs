using System.Net;
using System.Security.Authentication;
using System.Text;
using PricingGrid.Api;
using PricingGrid.Jobs;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace PricingGrid.SystemTests;

/// <summary>RabbitMQ as it is run in production: version 4, over TLS, with a user of few rights, and with an earlier release's queues.</summary>
[Collection("The broker's queue")]
public sealed class BrokerTests(Infrastructure infrastructure)
{
    private const string JobQueue = "pricinggrid.jobs";
    private const string ErrorQueue = "pricinggrid.jobs_error";

    private static readonly byte[] SmallJob = Encoding.UTF8.GetBytes(
        new SubmitJobRequest { Sweep = Grid(ages: 2, forces: 2) }.ToString()
    );

    [Fact]
    public async Task On_RabbitMQ_4_a_refused_message_of_the_largest_size_is_kept_however_often_it_is_looked_at()
    {
        await using Amqp client = await Amqp.ConnectAsync(infrastructure);
        Assert.SkipUnless(
            client.BrokerVersion.Major >= 4,
            $"The tests ran on RabbitMQ {client.BrokerVersion}. With micromamba, .ci/install installs version 4."
        );
        await using Server gateway = await Server.StartAsync(await infrastructure.NewClusterAsync());
        await client.UntilConsumedAsync(JobQueue);
        await client.Channel.QueuePurgeAsync(ErrorQueue, Token);
        string answers = await client.NewQueueAsync();
        byte[] largest = Encoding.UTF8.GetBytes("{}".PadRight(16 << 20));

        await PublishAsync(client, largest, answers);
        Assert.Equal("error", (await client.TakeAsync(answers)).Properties.Type);
        Assert.Equal(largest.Length, (await client.TakeAsync(ErrorQueue)).Body.Length);

        // The broker's own limit is 20 deliveries.
        await PublishAsync(client, "looked at"u8.ToArray(), answers);
        for (int look = 0; look < 25; look++)
        {
            await using IChannel viewer = await client.NewChannelAsync();
            await UntilAsync(async () => await viewer.BasicGetAsync(ErrorQueue, autoAck: false, Token) is not null);
            await viewer.CloseAsync(Token);
        }

        Assert.Equal("looked at", (await client.TakeAsync(ErrorQueue)).Body);

        Exception refusal = await Assert.ThrowsAnyAsync<Exception>(() =>
            PublishAsync(client, [.. largest, (byte)' '], answers)
        );
        Assert.Contains("larger than configured max size", refusal.Message);
    }

    [Fact]
    public async Task The_queues_of_the_first_release_are_used_with_the_job_that_waits_in_them()
    {
        string address = (await infrastructure.LocalBrokerAsync()).AddressOf("upgraded", virtualHost: "upgraded");
        await using Amqp client = await Amqp.ConnectAsync(address);
        await DeclareAsFirstReleaseAsync(client.Channel);
        string answers = await client.NewQueueAsync();
        await PublishAsync(client, SmallJob, answers);

        string[] cluster = await ClusterAsync(address);
        await using var worker = Child.PricingGrid(["worker", .. cluster]);
        await using Server gateway = await Server.StartAsync(cluster);

        Assert.Contains("JOB_STATE_SUCCEEDED", (await client.TakeAsync(answers)).Body);
        await UntilReadyAsync(gateway.Http);

        // A gateway of that release which is still running declares them again whenever it reconnects.
        await DeclareAsFirstReleaseAsync(client.Channel);
    }

    [Fact]
    public async Task The_rights_that_the_manual_lists_are_enough()
    {
        LocalRabbitMq broker = await infrastructure.LocalBrokerAsync();
        await using Amqp client = await Amqp.ConnectAsync(broker.AddressOf("guest", virtualHost: "least-rights"));
        string[] cluster = await ClusterAsync(broker.AddressOf("least-rights", virtualHost: "least-rights"));
        await using var worker = Child.PricingGrid(["worker", .. cluster]);
        await using Server gateway = await Server.StartAsync(cluster);
        await UntilReadyAsync(gateway.Http);
        string answers = await client.NewQueueAsync();

        await PublishAsync(client, SmallJob, answers);

        Assert.Contains("JOB_STATE_SUCCEEDED", (await client.TakeAsync(answers)).Body);
    }

    [Theory]
    [InlineData("no-default-exchange", "queue entry", "amq.default")]
    [InlineData("no-chunks", "broker", "pricinggrid.run-chunk")]
    public async Task A_gateway_whose_user_lacks_a_right_is_not_ready_and_its_log_names_the_right(
        string user,
        string part,
        string exchange
    )
    {
        LocalRabbitMq broker = await infrastructure.LocalBrokerAsync();
        await using Server gateway = await Server.StartAsync(
            await ClusterAsync(broker.AddressOf(user, virtualHost: user))
        );

        await UntilAsync(async () =>
        {
            using HttpResponseMessage answer = await gateway.Http.GetAsync("/readyz", Token);
            Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode);
            return await answer.Content.ReadAsStringAsync(Token) == $"Unhealthy\n{part}: down"
                && gateway.Process.Errors.Contains($"access to exchange '{exchange}'");
        });
    }

    [Fact]
    public async Task A_worker_whose_user_lacks_a_right_says_so_unasked_and_is_not_ready()
    {
        LocalRabbitMq broker = await infrastructure.LocalBrokerAsync();
        string[] cluster = await ClusterAsync(broker.AddressOf("no-chunks", virtualHost: "no-chunks"));
        await using var worker = Child.PricingGrid(["worker", "--port", "0", .. cluster]);
        using HttpClient http = await worker.MonitoringClientAsync();

        await worker.UntilItPrintsAsync("ACCESS_REFUSED");

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/readyz", Token)).StatusCode);
    }

    [Fact]
    public async Task A_certificate_from_an_unknown_authority_or_for_another_host_is_refused()
    {
        string trusted = (await infrastructure.LocalBrokerAsync()).Address;
        string withSystemAuthorities = trusted.Split('?')[0];
        using var folder = new TempFolder();
        string withOtherAuthority = $"{withSystemAuthorities}?cacertfile={new TestAuthority(folder).AuthorityFile}";
        string withOtherName = trusted.Replace("127.0.0.1", "localhost");

        foreach (string address in new[] { withSystemAuthorities, withOtherAuthority, withOtherName })
        {
            var refusal = await Assert.ThrowsAsync<BrokerUnreachableException>(() => Amqp.ConnectAsync(address));
            Assert.IsType<AuthenticationException>(refusal.GetBaseException());
        }

        // The bus connects by other code. A worker without a port has no other connection.
        await using var worker = Child.PricingGrid([
            "worker",
            "--broker",
            withOtherName,
            "--database",
            await infrastructure.NewDatabaseAsync(),
        ]);
        await worker.UntilItPrintsAsync("certificate was rejected");
    }

    [Theory]
    [InlineData("amqp://host", "guest guest host 5672 /")]
    [InlineData("amqps://host/", "guest guest host 5671 /")]
    [InlineData("amqp://a%40b:p%3A+%2F@host:1/%2Fprices", "a@b p:+/ host 1 /prices")]
    [InlineData("amqp://user@[::1]/prices?heartbeat=5", "user guest ::1 5672 prices")]
    public void A_URL_gives_the_login_host_port_and_virtual_host(string url, string expected)
    {
        var broker = BrokerAddress.Parse(url);
        Assert.Equal(expected, $"{broker.User} {broker.Password} {broker.Host} {broker.Port} {broker.VirtualHost}");
    }

    [Theory]
    [InlineData("http://user:hunter2@host", "It must be a URL")]
    [InlineData("amqp://user:hunter2@host?cacertfile=ca.pem", "only to a URL that starts with amqps")]
    [InlineData("amqps://user:hunter2@host?cacertfile=missing.pem", "cannot be read")]
    [InlineData("amqps://user:hunter2@host?cacertfile=", "cannot be read")]
    public void A_wrong_URL_is_refused_without_its_password(string url, string cause)
    {
        string message = Assert.Throws<BadRequestException>(() => BrokerAddress.Parse(url)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter2", message);
    }

    /// <summary>The exchanges and queues of release 0.1, which are never changed here.</summary>
    private static async Task DeclareAsFirstReleaseAsync(IChannel channel)
    {
        Task DeclareQueueAsync(string name, Dictionary<string, object?> arguments)
        {
            arguments["x-queue-type"] = "quorum";
            return channel.QueueDeclareAsync(
                name,
                durable: true,
                exclusive: false,
                autoDelete: false,
                arguments,
                cancellationToken: Token
            );
        }

        await DeclareQueueAsync("pricinggrid.chunks", []);
        await DeclareQueueAsync(ErrorQueue, []);
        await DeclareQueueAsync(
            JobQueue,
            new()
            {
                ["x-delivery-limit"] = 20,
                ["x-dead-letter-exchange"] = "",
                ["x-dead-letter-routing-key"] = ErrorQueue,
            }
        );
        foreach (string name in new[] { JobQueue, "pricinggrid.chunks" })
        {
            await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true, cancellationToken: Token);
            await channel.QueueBindAsync(name, name, routingKey: "", cancellationToken: Token);
        }

        var fallback = new Dictionary<string, object?> { ["alternate-exchange"] = "pricinggrid.chunks" };
        await channel.ExchangeDeclareAsync(
            "pricinggrid.run-chunk",
            ExchangeType.Fanout,
            durable: false,
            autoDelete: true,
            arguments: fallback,
            cancellationToken: Token
        );
    }

    private static async Task PublishAsync(Amqp client, byte[] body, string replyTo) =>
        await client.Channel.BasicPublishAsync(
            JobQueue,
            routingKey: "",
            mandatory: true,
            new BasicProperties { ReplyTo = replyTo },
            body,
            Token
        );

    private static Task UntilReadyAsync(HttpClient http) =>
        UntilAsync(async () => (await http.GetAsync("/readyz", Token)).IsSuccessStatusCode);

    private async Task<string[]> ClusterAsync(string broker) =>
        ["--broker", broker, "--database", await infrastructure.NewPooledDatabaseAsync()];
}
