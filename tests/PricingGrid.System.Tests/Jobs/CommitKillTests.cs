using Grpc.Core;
using Npgsql;

namespace PricingGrid.SystemTests;

/// <summary>
/// The service is killed at the first database commit of a job, then at the second of another, and so on until a job gets through.
/// Each kill leaves the commit made and the service unaware of it. A kill just before a commit leaves the database as one
/// just after the commit before. The program has no hook for this: its commits are seen from outside.
/// </summary>
[Collection("The broker's queue")]
public sealed class CommitKillTests(Infrastructure infrastructure, SharedServer undisturbed) : IDisposable
{
    // Each of three chunks is uploaded, begun and finished, and the job is stored, claimed and ended.
    private const int FewestCommits = 12;

    private static readonly Bulk Book = Books.Upload(
        Books.Csv(rows: 300),
        Measure.MinForce,
        Measure.MaxAge,
        Measure.CheapestAge
    );

    private readonly TempFolder folder = new();
    private Server? server;

    public void Dispose() => folder.Dispose();

    [Fact(Explicit = true)]
    public async Task A_job_on_SQLite_ends_with_the_same_bytes_whichever_commit_was_the_last()
    {
        string source = Path.Combine(AppContext.BaseDirectory, "Jobs", "kill-at-commit.c");
        await using (var compiler = new Child("cc", ["-shared", "-fPIC", "-o", folder["kill.so"], source]))
            Assert.True(await compiler.ExitCodeAsync() == 0, compiler.Errors);

        // The lease is so long that waiting one out would fail the test.
        string[] serve =
        [
            "serve",
            "--port",
            "0",
            "--grpc-port",
            "0",
            "--data",
            folder["store"],
            "--lease-seconds",
            "3600",
        ];
        Dictionary<string, string> environment = new()
        {
            ["LD_PRELOAD"] = folder["kill.so"],
            ["COMMIT_COUNTDOWN"] = folder["countdown"],
        };

        await KillAtEachCommitAsync(
            start: () => Server.OfAsync(Child.PricingGrid(serve, environment)),
            killAfter: commits => folder.Write("countdown", new string('.', commits))
        );
    }

    [Fact(Explicit = true)]
    public async Task A_job_on_PostgreSQL_and_RabbitMQ_ends_with_the_same_bytes_whichever_commit_was_the_last()
    {
        string[] cluster = await infrastructure.NewClusterAsync();
        var database = new NpgsqlConnectionStringBuilder(cluster[^1]) { SslMode = SslMode.Disable };
        int commitsLeft = 0;
        using var cable = new Cable(database.Port) { BeforeSendingAsync = CountCommitAsync };
        database.Port = cable.Port;
        string[] flags = [.. cluster[..^1], database.ConnectionString, "--workers", "2", "--lease-seconds", "2"];

        await KillAtEachCommitAsync(
            start: () => Server.StartAsync(flags),
            killAfter: commits => Volatile.Write(ref commitsLeft, commits)
        );

        async Task CountCommitAsync(ReadOnlyMemory<byte> sent)
        {
            // The COMMIT goes on to the server once the service is dead.
            if (sent.Span.IndexOf("COMMIT\0"u8) >= 0 && Interlocked.Decrement(ref commitsLeft) == 0)
                await server!.Process.StopAsync("KILL");
        }
    }

    private async Task KillAtEachCommitAsync(Func<Task<Server>> start, Action<int> killAfter)
    {
        const int KilledExitCode = 128 + 9;
        string expected = await undisturbed.Server.CsvAsync(await undisturbed.Server.SubmitAsync(Book));
        int kills = 0;
        server = await start();
        try
        {
            while (true)
            {
                string requestId = $"killed at commit {kills + 1}";
                killAfter(kills + 1);
                if (await TryRunAsync(requestId) is { } uninterrupted)
                {
                    Assert.Equal(expected, uninterrupted);
                    break;
                }

                Assert.Equal(KilledExitCode, await server.Process.ExitCodeAsync());
                kills++;
                Server killed = server;
                server = await start();
                await killed.DisposeAsync();

                // The caller may not have learnt the job's id, and repeats the submission.
                Assert.Equal(expected, await server.CsvAsync(await server.SubmitAsync(Book, requestId)));
                Assert.Equal(kills, (await server.Jobs.ListJobsAsync(new(), cancellationToken: Token)).Jobs.Count);
            }
        }
        finally
        {
            await server.DisposeAsync();
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"The service was killed {kills} times.");
        Assert.True(kills >= FewestCommits, $"Only {kills} commits were seen.");
    }

    /// <summary>The job's results, or null if the service went away.</summary>
    private async Task<string?> TryRunAsync(string requestId)
    {
        try
        {
            return await server!.CsvAsync(await server.SubmitAsync(Book, requestId));
        }
        catch (Exception failure) when (failure is RpcException or HttpRequestException)
        {
            return null;
        }
    }
}
