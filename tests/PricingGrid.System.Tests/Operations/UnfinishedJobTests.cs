using System.Data.Common;
using System.Text.RegularExpressions;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace PricingGrid.SystemTests;

/// <summary>
/// Release 0.1 was killed in the middle of one job of each kind that it had. <c>Unfinished/rows.sql</c> is what it left:
/// chunks that were stored out of order, begun, or not yet sent. The other files there are what it gave once it had finished them itself.
/// None is ever made again or changed.
/// </summary>
[Collection("The broker's queue")]
public sealed partial class UnfinishedJobTests(Infrastructure infrastructure)
{
    [Fact]
    public async Task Jobs_that_the_first_release_left_in_SQLite_end_with_that_releases_results()
    {
        using var data = new TempFolder();
        File.Copy(PathOf("Stored/0002.sqlite"), data["pricinggrid.db"]);
        await using (var connection = new SqliteConnection($"Data Source={data["pricinggrid.db"]};Pooling=false"))
            await AddJobsAsync(connection, Read("Unfinished/rows.sql"));

        await AssertJobsEndAsync("--data", data.Path);
    }

    [Fact]
    public async Task So_do_those_in_PostgreSQL()
    {
        string address = await infrastructure.NewDatabaseAsync();
        await using (NpgsqlConnection connection = await Infrastructure.ConnectAsync(address))
            await connection.ExecuteAsync(Read("Stored/0002.postgres.sql"));
        await using (NpgsqlConnection connection = await Infrastructure.ConnectAsync(address))
            await AddJobsAsync(connection, Read("Unfinished/rows.sql").Replace(" X'", @" '\x"));

        await AssertJobsEndAsync("--database", address);
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Operations", file);

    private static string Read(string file) => File.ReadAllText(PathOf(file));

    /// <summary>The leases have ended, whatever this machine's clock says.</summary>
    private static Task<int> AddJobsAsync(DbConnection connection, string rows) =>
        connection.ExecuteAsync($"{rows} UPDATE chunks SET leased_until = 1 WHERE leased_until > 0;");

    private static async Task AssertJobsEndAsync(params string[] store)
    {
        await using Server server = await Server.StartAsync(store);
        ListJobsResponse list = await server.Jobs.ListJobsAsync(new(), cancellationToken: Token);
        Assert.Equal(["bulk", "pool", "sweep", "variableAnnuity"], list.Jobs.Select(job => job.RequestId).Order());

        foreach (Job job in list.Jobs)
        {
            Job ended = await server.WaitAsync(job);
            Assert.Equal((JobState.Succeeded, job.Total), (ended.State, ended.Done));
            Assert.Equal(2, ended.EngineVersions.Count);

            bool isSimulation = job.RequestId is "pool" or "variableAnnuity";
            (string route, string extension) = isSimulation ? ("summary", "json") : ("results.csv", "csv");
            AssertAlike(
                Read($"Unfinished/{job.RequestId}.{extension}"),
                await server.Http.GetStringAsync($"/v1/jobs/{job.Id}/{route}", Token)
            );
        }
    }

    /// <summary>The words are the same, and the numbers agree to nine digits. A margin near zero is a difference of prices, and has their rounding.</summary>
    private static void AssertAlike(string expected, string actual)
    {
        Assert.Equal(Number().Replace(expected, "#").Trim(), Number().Replace(actual, "#").Trim());
        foreach ((double released, double now) in NumbersIn(expected).Zip(NumbersIn(actual)))
            Assert.Equal(released, now, tolerance: Math.Max(1e-9 * Math.Abs(released), 1e-13));
    }

    private static IEnumerable<double> NumbersIn(string text) =>
        Number().Matches(text).Select(number => double.Parse(number.Value));

    [GeneratedRegex(@"-?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();
}
