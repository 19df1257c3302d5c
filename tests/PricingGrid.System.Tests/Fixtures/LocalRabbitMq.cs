using System.Text.Json;

namespace PricingGrid.SystemTests;

/// <summary>
/// A private RabbitMQ node with its own name server, all on loopback. Its <see cref="Address"/> allows only TLS 1.3.
/// It is version 4 where <c>.ci/install</c> has put that in <c>artifacts/rabbitmq</c>, and otherwise Debian's package.
/// </summary>
internal sealed class LocalRabbitMq : IDaemon
{
    // The script on PATH changes user and forgets the environment.
    private const string DebianScript = "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private const string Anything = ".*";
    private const string OwnNames = @"^pricinggrid\.";
    private const string OwnNamesAndDefaultExchange = @"^(pricinggrid\.|amq\.default$)";

    /// <summary>Each user has a virtual host of the same name, apart from the queues that other tests share.</summary>
    private static readonly Login[] Logins =
    [
        new("least-rights", Configure: OwnNames, Write: OwnNamesAndDefaultExchange, Read: OwnNames),
        new("no-default-exchange", Configure: OwnNames, Write: OwnNames, Read: OwnNames),
        new(
            "no-chunks",
            Configure: Anything,
            Write: @"^(pricinggrid\.jobs|amq\.default$)",
            Read: @"^pricinggrid\.jobs"
        ),
        new("upgraded", Configure: Anything, Write: Anything, Read: Anything),
    ];

    private readonly TempFolder home = new();
    private readonly int plainPort = Loopback.FreePort();
    private readonly int tlsPort = Loopback.FreePort();
    private readonly int nameServerPort = Loopback.FreePort();
    private readonly TestAuthority tls;
    private Child? nameServer;
    private Child? node;

    private LocalRabbitMq() => tls = new TestAuthority(home);

    /// <summary>The folder in which RabbitMQ 4 is installed, if it is.</summary>
    public static string? Version4Folder { get; } = FindVersion4();

    public string Address => AddressOf("guest", virtualHost: "");

    public string PlainAddress => $"amqp://guest:guest@127.0.0.1:{plainPort}/";

    public static IDaemon? Find() =>
        Version4Folder is not null || File.Exists(DebianScript) ? new LocalRabbitMq() : null;

    /// <summary>The address for one of <see cref="Logins"/>. The user <c>guest</c> may do anything in every virtual host.</summary>
    public string AddressOf(string user, string virtualHost) =>
        $"amqps://{user}:{user}@127.0.0.1:{tlsPort}/{virtualHost}?cacertfile={Uri.EscapeDataString(tls.AuthorityFile)}";

    public async Task StartAsync()
    {
        var environment = new Dictionary<string, string>
        {
            ["HOME"] = home.Path,
            ["ERL_EPMD_PORT"] = $"{nameServerPort}",
            // Erlang's schedulers otherwise spin while they wait, which takes the cores from the processes under test.
            ["ERL_AFLAGS"] =
                "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none",
            ["RABBITMQ_NODENAME"] = "tests@localhost",
            ["RABBITMQ_DIST_PORT"] = $"{Loopback.FreePort()}",
            ["RABBITMQ_CONFIG_FILE"] = home.Write("rabbitmq.conf", Configuration()),
            ["RABBITMQ_ENABLED_PLUGINS_FILE"] = home.Write("enabled_plugins", "[].\n"),
            ["RABBITMQ_MNESIA_BASE"] = home["store"],
            ["RABBITMQ_LOG_BASE"] = home["logs"],
        };
        string script = DebianScript;
        string epmd = "epmd";
        if (Version4Folder is { } folder)
        {
            script = $"{folder}/lib/rabbitmq/sbin/rabbitmq-server";
            epmd = $"{folder}/bin/epmd";
            environment["PATH"] = $"{folder}/bin:{Environment.GetEnvironmentVariable("PATH")}";
        }

        nameServer ??= new Child(epmd, ["-address", "127.0.0.1", "-port", $"{nameServerPort}"]);
        node = new Child(script, [], environment, home.Path);
        await node.UntilAsync(async () =>
            await Loopback.AnswersAsync(plainPort) && await Loopback.AnswersAsync(tlsPort)
        );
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
        foreach (Child process in new[] { node, nameServer }.OfType<Child>())
            await process.DisposeAsync();
        home.Dispose();
    }

    private static string? FindVersion4()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            string installed = Path.Combine(folder.FullName, "artifacts", "rabbitmq");
            if (File.Exists($"{installed}/lib/rabbitmq/sbin/rabbitmq-server"))
                return installed;
        }

        return null;
    }

    private static string Definitions()
    {
        string[] names = [.. Logins.Select(login => login.User)];
        var rightsOfGuest = names
            .Append("/")
            .Select(vhost => new
            {
                user = "guest",
                vhost,
                configure = Anything,
                write = Anything,
                read = Anything,
            });
        var rightsOfOthers = Logins.Select(login => new
        {
            user = login.User,
            vhost = login.User,
            configure = login.Configure,
            write = login.Write,
            read = login.Read,
        });
        return JsonSerializer.Serialize(
            new
            {
                vhosts = names.Append("/").Select(name => new { name }),
                users = names
                    .Append("guest")
                    .Select(name => new
                    {
                        name,
                        password = name,
                        tags = "",
                    }),
                permissions = rightsOfGuest.Concat(rightsOfOthers),
            }
        );
    }

    private string Configuration()
    {
        string configuration = $"""
            listeners.tcp.default = 127.0.0.1:{plainPort}
            listeners.ssl.default = 127.0.0.1:{tlsPort}
            ssl_options.versions.1 = tlsv1.3
            ssl_options.cacertfile = {tls.AuthorityFile}
            ssl_options.certfile = {tls.CertificateFile}
            ssl_options.keyfile = {tls.KeyFile}
            ssl_options.verify = verify_none
            load_definitions = {home.Write("definitions.json", Definitions())}

            """;

        // What version 4.2 still permits, and later ones refuse.
        const string NothingDeprecated = """
            deprecated_features.permit.transient_nonexcl_queues = false
            deprecated_features.permit.global_qos = false

            """;
        return Version4Folder is null ? configuration : configuration + NothingDeprecated;
    }

    /// <summary>A user, with the patterns of the names that it may configure, write and read.</summary>
    private sealed record Login(string User, string Configure, string Write, string Read);
}
