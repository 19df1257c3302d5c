namespace PricingGrid.SystemTests;

/// <summary>A private PgBouncer from Debian's package, in transaction mode, with TLS 1.3 on both sides.</summary>
internal sealed class LocalPgBouncer : IDaemon
{
    /// <summary>The connections to one database that all clients share. Few, so that they do share them.</summary>
    public const int PoolSize = 3;

    private const string Program = "/usr/sbin/pgbouncer";

    private readonly TempFolder home = new();
    private readonly int port = Loopback.FreePort();
    private readonly LocalPostgres database;
    private readonly TestAuthority tls;
    private Child? pooler;

    private LocalPgBouncer(LocalPostgres database)
    {
        this.database = database;
        tls = new TestAuthority(home);
    }

    public string Address =>
        $"Host=127.0.0.1;Port={port};Username=postgres;SSL Mode=VerifyFull;Root Certificate={tls.AuthorityFile}";

    public string PlainAddress => $"Host=127.0.0.1;Port={port};Username=postgres;SSL Mode=Disable";

    public static IDaemon? Find(IDaemon database) =>
        File.Exists(Program) && database is LocalPostgres local ? new LocalPgBouncer(local) : null;

    public async Task StartAsync()
    {
        // With round robin, one transaction after another meets a different session.
        string settings = $"""
            [databases]
            * = host=127.0.0.1 port={database.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = trust
            auth_file = {home.Write("users.txt", "\"postgres\" \"\"\n")}
            pool_mode = transaction
            default_pool_size = {PoolSize}
            max_client_conn = 500
            server_round_robin = 1
            server_idle_timeout = 10
            server_login_retry = 1
            client_tls_sslmode = allow
            client_tls_protocols = tlsv1.3
            client_tls_cert_file = {tls.CertificateFile}
            client_tls_key_file = {tls.KeyFile}
            server_tls_sslmode = verify-ca
            server_tls_ca_file = {database.Tls.AuthorityFile}

            """;
        string file = home.Write("pgbouncer.ini", settings);
        await PostgresUser.TakeOwnershipAsync(home);
        pooler = PostgresUser.Run(home, Program, file);
        await pooler.UntilAsync(() => Loopback.AnswersAsync(port));
    }

    /// <summary>Kills the pooler, with every transaction that it carries.</summary>
    public async Task StopAsync()
    {
        if (pooler is not null)
            await pooler.DisposeAsync();
        pooler = null;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        home.Dispose();
    }
}
