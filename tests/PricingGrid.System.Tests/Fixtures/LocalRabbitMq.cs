namespace PricingGrid.SystemTests;

/// <summary>A private RabbitMQ node from Debian's package, with its own name server, all on loopback.</summary>
internal sealed class LocalRabbitMq : IDaemon
{
    // The script on PATH changes user and forgets the environment.
    private const string Script = "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private readonly TempFolder home = new();
    private readonly int port = Loopback.FreePort(),
        namesPort = Loopback.FreePort();
    private Child? names,
        node;

    public string Address => $"amqp://guest:guest@127.0.0.1:{port}/";

    public static IDaemon? Find() => File.Exists(Script) ? new LocalRabbitMq() : null;

    public async Task StartAsync()
    {
        names ??= new Child("epmd", ["-address", "127.0.0.1", "-port", $"{namesPort}"]);
        node = new Child(
            Script,
            [],
            folder: home.Path,
            environment: new()
            {
                ["HOME"] = home.Path,
                ["ERL_EPMD_PORT"] = $"{namesPort}",
                ["ERL_AFLAGS"] = "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}",
                ["RABBITMQ_NODENAME"] = "tests@localhost",
                ["RABBITMQ_DIST_PORT"] = $"{Loopback.FreePort()}",
                ["RABBITMQ_CONFIG_FILE"] = home.Write("rabbitmq.conf", $"listeners.tcp.default = 127.0.0.1:{port}\n"),
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = home.Write("enabled_plugins", "[].\n"),
                ["RABBITMQ_MNESIA_BASE"] = home["store"],
                ["RABBITMQ_LOG_BASE"] = home["logs"],
            }
        );
        await node.UntilAsync(() => Loopback.AnswersAsync(port));
    }

    public async Task StopAsync()
    {
        if (node is null)
            return;
        await node.StopAsync("TERM");
        await node.DisposeAsync();
        node = null;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Child process in new[] { node, names }.OfType<Child>())
            await process.DisposeAsync();
        home.Dispose();
    }
}
