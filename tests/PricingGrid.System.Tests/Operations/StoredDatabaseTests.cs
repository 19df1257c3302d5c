using Dapper;
using Npgsql;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>
/// Databases as each schema version left them, which every later build must open. They are never made again or changed.
/// In each, the tenant acme has a key, a table, a finished sweep on that table, and the same sweep still queued.
/// From schema 0003 it also has that sweep's basis, saved under the name kept, and the finished sweep has a name.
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
        bool hasThirdSchema = string.CompareOrdinal(file, "0003") > 0;
        Assert.Equal(["", hasThirdSchema ? "Ages 100 to 102" : ""], list.Jobs.Select(job => job.Name));
        foreach (Job job in list.Jobs)
            Assert.Equal(
                "age,viable,price\n100,true,2.125\n101,true,1.5\n102,true,1\n",
                await server.Http.GetStringAsync($"/v1/jobs/{job.Id}/results.csv", Token)
            );
        await CheckSavedBasesAsync(server, hasSavedBasis: hasThirdSchema);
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

    private static async Task CheckSavedBasesAsync(Server server, bool hasSavedBasis)
    {
        async Task<double> PriceAsync(string name)
        {
            string request = $$"""
                { "basis": { "id": "{{name}}" },
                  "contract": { "annuitant": { "age": 100 }, "payments": { "frequency": "FREQUENCY_ANNUAL", "timing": "TIMING_ADVANCE" } } }
                """;
            return (double)(await server.PostAsync("quote", request)).Body["price"]!;
        }

        if (hasSavedBasis)
            Assert.Equal(2.125, await PriceAsync("kept"), precision: 12);
        foreach (double rate in new[] { 0.5, 0.25 })
        {
            string basis =
                $$"""{ "mortality": { "table": { "rates": { "firstAge": 100, "q": [{{rate}}, 1] } } }, "interest": { "force": 0 } }""";
            await server.PostAsync("bases", $$"""{ "name": "new", "basis": {{basis}} }""");
            Assert.Equal(2 - rate, await PriceAsync("new"), precision: 12);
        }

        Assert.Contains("\"new\"", await server.Http.GetStringAsync("/v1/bases", Token));
    }
}
