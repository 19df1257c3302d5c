namespace PricingGrid.SystemTests;

/// <summary>A private PostgreSQL cluster from Debian's package, on loopback. Its <see cref="Address"/> needs TLS 1.3.</summary>
internal sealed class LocalPostgres : IDaemon
{
    private const string Versions = "/usr/lib/postgresql";

    private readonly string programs;
    private readonly int port = Loopback.FreePort();
    private Child? server;

    private LocalPostgres(string programs)
    {
        this.programs = programs;
        Tls = new TestAuthority(Home);
    }

    /// <summary>The cluster's files are in its folder <c>disk</c>, on which a test may first mount a small disk.</summary>
    public TempFolder Home { get; } = new();

    public TestAuthority Tls { get; }

    public int Port => port;

    public string Address =>
        $"Host=127.0.0.1;Port={port};Username=postgres;SSL Mode=VerifyFull;Root Certificate={Tls.AuthorityFile}";

    public string PlainAddress => $"Host=127.0.0.1;Port={port};Username=postgres;SSL Mode=Disable";

    public static LocalPostgres? Find()
    {
        if (!Directory.Exists(Versions))
            return null;
        string? newest = Directory
            .GetDirectories(Versions)
            .Select(version => $"{version}/bin")
            .Where(bin => File.Exists($"{bin}/initdb"))
            .Max();
        return newest is null ? null : new LocalPostgres(newest);
    }

    public async Task StartAsync()
    {
        if (!Directory.Exists(Home["disk/cluster"]))
        {
            await PostgresUser.TakeOwnershipAsync(Home);
            Child initdb = Run(
                "initdb",
                "--pgdata=disk/cluster",
                "--username=postgres",
                "--auth=trust",
                "--encoding=UTF8",
                "--locale=C",
                "--no-sync"
            );
            Assert.True(await Child.SucceedsAsync(initdb));
        }

        server = Run(
            "postgres",
            "-Ddisk/cluster",
            "--listen_addresses=127.0.0.1",
            $"--port={port}",
            $"--unix_socket_directories={Home.Path}",
            "--ssl=on",
            "--ssl_min_protocol_version=TLSv1.3",
            $"--ssl_cert_file={Tls.CertificateFile}",
            $"--ssl_key_file={Tls.KeyFile}"
        );
        await server.UntilAsync(() => Child.SucceedsAsync(Run("pg_isready", "--host=127.0.0.1", $"--port={port}")));
    }

    public async Task StopAsync()
    {
        if (server is null)
            return;

        // PostgreSQL's fast shutdown, which does not wait for clients to leave.
        await server.StopAsync("INT");
        await server.DisposeAsync();
        server = null;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Home.Dispose();
    }

    private Child Run(string program, params string[] arguments) =>
        PostgresUser.Run(Home, $"{programs}/{program}", arguments);
}
