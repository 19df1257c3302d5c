using Dapper;
using Grpc.Core;
using Npgsql;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>PostgreSQL as it is run in production: behind a pooler, over TLS, and on a disk that can fill.</summary>
[Collection("The broker's queue")]
public sealed class PostgresTests(Infrastructure infrastructure)
{
    private const string CountAdvisoryLocks = """
        SELECT COUNT(*) FROM pg_locks JOIN pg_database ON database = pg_database.oid
        WHERE locktype = 'advisory' AND datname = current_database()
        """;

    [Fact]
    public async Task More_starters_than_a_pooler_has_connections_migrate_once_and_leave_no_lock()
    {
        await infrastructure.PoolerAsync();
        string address = await infrastructure.NewPooledDatabaseAsync();

        await Task.WhenAll(Enumerable.Range(0, 3 * LocalPgBouncer.PoolSize).Select(_ => MigrateAsync(address)))
            .WaitAsync(Patience, Token);

        await using NpgsqlConnection connection = await Infrastructure.ConnectAsync(address);
        int scripts = typeof(Database).Assembly.GetManifestResourceNames().Length;
        Assert.Equal(scripts, await connection.ExecuteScalarAsync<int>("SELECT COUNT(*) FROM schemaversions"));
        Assert.Equal(0, await connection.ExecuteScalarAsync<int>(CountAdvisoryLocks));
    }

    [Fact]
    public async Task The_lock_that_the_first_release_leaked_to_a_pooler_does_not_hold_up_a_migration()
    {
        string address = await infrastructure.NewDatabaseAsync();
        await using NpgsqlConnection leaked = await Infrastructure.ConnectAsync(address);
        await leaked.ExecuteAsync("SELECT pg_advisory_lock(@key)", new { key = 0x7072_6963_696E_67 });

        await MigrateAsync(address).WaitAsync(Patience, Token);

        Assert.Equal(1, await leaked.ExecuteScalarAsync<int>(CountAdvisoryLocks));
        Assert.Equal(0, await leaked.ExecuteScalarAsync<int>("SELECT COUNT(*) FROM jobs"));
    }

    [Fact]
    public async Task A_migration_that_fails_leaves_the_database_as_it_was()
    {
        string address = await infrastructure.NewPooledDatabaseAsync();
        await using NpgsqlConnection connection = await Infrastructure.ConnectAsync(address);
        await connection.ExecuteAsync("CREATE TABLE api_keys (of_another_program TEXT)");

        RpcException failure = await Assert.ThrowsAsync<RpcException>(() => MigrateAsync(address));

        Assert.Contains("api_keys", failure.Status.Detail);
        Assert.Equal(
            ["api_keys"],
            await connection.QueryAsync<string>("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        );
    }

    [Fact]
    public async Task A_database_whose_certificate_another_authority_signed_is_refused()
    {
        await infrastructure.PoolerAsync();
        using var folder = new TempFolder();
        string address =
            $"{await infrastructure.NewPooledDatabaseAsync()};Root Certificate={new TestAuthority(folder).AuthorityFile}";

        RpcException failure = await Assert.ThrowsAsync<RpcException>(() => MigrateAsync(address));

        Assert.Contains("SSL handshake", failure.Status.Detail);
    }

    [Fact]
    public async Task On_a_full_disk_a_job_is_refused_nothing_is_lost_and_jobs_run_again_once_there_is_room()
    {
        await using LocalPostgres postgres = Infrastructure.Require(
            LocalPostgres.Find(),
            "Debian's postgresql package"
        );
        string disk = Directory.CreateDirectory(postgres.Home["disk"]).FullName;
        bool isMounted = await Child.SucceedsAsync(
            new Child("mount", ["-t", "tmpfs", "-o", "size=64m", "tmpfs", disk])
        );
        Assert.SkipUnless(isMounted, "This test needs the right to mount a small disk.");
        try
        {
            await postgres.StartAsync();
            await using Server server = await Server.StartAsync("--database", postgres.Address);
            Bulk small = Books.Upload(Books.Csv(rows: 200));
            Job earlier = await server.SubmitAsync(small);
            string results = await server.CsvAsync(earlier);

            string filler = Path.Combine(disk, "filler");
            await Assert.ThrowsAsync<IOException>(() => FillAsync(filler));
            RpcException refusal = await Assert.ThrowsAsync<RpcException>(() =>
                server.SubmitAsync(Books.Upload(Books.Csv(rows: 20_000)))
            );

            Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
            Assert.Contains("disk is full", refusal.Status.Detail);
            Assert.Equal(results, await server.CsvAsync(earlier));

            File.Delete(filler);
            Assert.Equal(results, await server.CsvAsync(await server.SubmitAsync(small)));
        }
        finally
        {
            await postgres.StopAsync();
            await Child.SucceedsAsync(new Child("umount", [disk]));
        }
    }

    /// <summary>Writes until the disk is full, and then throws.</summary>
    private static async Task FillAsync(string path)
    {
        await using var file = new FileStream(
            path,
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        byte[] block = new byte[1 << 20];
        while (true)
            await file.WriteAsync(block, Token);
    }

    /// <summary>Migrates as a new process would, on a thread of its own because a migration blocks.</summary>
    private static Task MigrateAsync(string address) =>
        Task
            .Factory.StartNew(
                async () =>
                {
                    using var database = new PostgresDatabase(address);
                    await database.CheckAsync(Token);
                },
                Token,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();
}
