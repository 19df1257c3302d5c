using Dapper;
using Npgsql;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>
/// Databases as each schema version left them, which every later build must open. They are never made again or changed.
/// In each, the tenant acme has a key, a table, a finished sweep on that table, and the same sweep still queued.
/// </summary>
[Collection("The broker's queue")]
public sealed class StoredDatabaseTests(Infrastructure infrastructure)
{
    private const string Key = "pg_000000000000_for-tests";

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Operations", "Stored");

    public static TheoryData<string> Files => [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path))];

    [Fact]
    public void The_newest_schema_has_a_stored_database_for_each_engine()
    {
        string newest = typeof(Database).Assembly.GetManifestResourceNames().Max(StringComparer.Ordinal)![..4];
        Assert.All([$"{newest}.sqlite", $"{newest}.postgres.sql"], name =>
            Assert.True(File.Exists(Path.Combine(Folder, name)), name)
        );
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task A_stored_database_opens_with_its_key_table_and_results_and_its_queued_job_runs(string file)
    {
        using var data = new TempFolder();
        string[] store = ["--data", data.Path];
        if (file.EndsWith(".sqlite", StringComparison.Ordinal))
        {
            File.Copy(Path.Combine(Folder, file), data["pricinggrid.db"]);
        }
        else
        {
            store = ["--database", await infrastructure.NewDatabaseAsync()];
            await using var connection = new NpgsqlConnection($"{store[1]};Pooling=false;GSS Encryption Mode=Disable");
            await connection.ExecuteAsync(await File.ReadAllTextAsync(Path.Combine(Folder, file), Token));
        }

        await using Server server = (await Server.StartAsync([.. store, "--require-auth"])).As(Key);

        ListJobsResponse list = new();
        await UntilAsync(async () =>
            (list = await server.Jobs.ListJobsAsync(new(), Rpcs.Bearer(Key), cancellationToken: Token)).Jobs.All(job =>
                job.State > JobState.Running
            )
        );
        Assert.Equal(["queued", "finished"], list.Jobs.Select(job => job.RequestId));
        foreach (Job job in list.Jobs)
            Assert.Equal(
                "age,viable,price\n100,true,2.125\n101,true,1.5\n102,true,1\n",
                await server.Http.GetStringAsync($"/v1/jobs/{job.Id}/results.csv", Token)
            );
        Assert.NotNull(
            (
                await server.Jobs.SubmitJobAsync(
                    new() { Sweep = Grid(ages: 2, forces: 2) },
                    Rpcs.Bearer(Key),
                    cancellationToken: Token
                )
            ).Job
        );
    }
}
