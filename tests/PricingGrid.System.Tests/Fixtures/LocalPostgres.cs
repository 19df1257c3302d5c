namespace PricingGrid.SystemTests;

/// <summary>A private PostgreSQL cluster from Debian's package, on loopback.</summary>
internal sealed class LocalPostgres(string programs) : IDaemon
{
    private const string Versions = "/usr/lib/postgresql";

    private readonly TempFolder home = new();
    private readonly int port = Loopback.FreePort();
    private Child? server;

    public string Address => $"Host=127.0.0.1;Port={port};Username=postgres";

    public static IDaemon? Find() =>
        Directory.Exists(Versions)
        && Directory
            .GetDirectories(Versions)
            .Select(version => $"{version}/bin")
            .Where(bin => File.Exists($"{bin}/initdb"))
            .Max()
            is { } newest
            ? new LocalPostgres(newest)
            : null;

    public async Task StartAsync()
    {
        if (!Directory.Exists(home["cluster"]))
        {
            if (Environment.IsPrivilegedProcess)
                Assert.True(await SucceedsAsync(new Child("chown", ["postgres", home.Path])));
            Assert.True(
                await SucceedsAsync(
                    Run(
                        "initdb",
                        "--pgdata=cluster",
                        "--username=postgres",
                        "--auth=trust",
                        "--encoding=UTF8",
                        "--locale=C",
                        "--no-sync"
                    )
                )
            );
        }

        server = Run("postgres", "-D", "cluster", "-h", "127.0.0.1", "-p", $"{port}", "-k", home.Path);
        await server.UntilAsync(() => SucceedsAsync(Run("pg_isready", "--host=127.0.0.1", $"--port={port}")));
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
        home.Dispose();
    }

    private static async Task<bool> SucceedsAsync(Child process)
    {
        await using (process)
            return await process.ExitCodeAsync() == 0;
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Child Run(string program, params string[] arguments) =>
        Environment.IsPrivilegedProcess
            ? new Child(
                "setpriv",
                ["--reuid=postgres", "--regid=postgres", "--init-groups", $"{programs}/{program}", .. arguments],
                folder: home.Path
            )
            : new Child($"{programs}/{program}", arguments, folder: home.Path);
}
