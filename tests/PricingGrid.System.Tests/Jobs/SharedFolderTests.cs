using System.Text.RegularExpressions;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>Commands that share a <c>--data</c> folder, and commands that are interrupted.</summary>
public sealed class SharedFolderTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly SqliteDatabase database;

    public SharedFolderTests()
    {
        Tenant.Current = Tenant.Default;
        database = new SqliteDatabase(folder["store"]);
    }

    public void Dispose()
    {
        database.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_job_is_run_only_by_the_process_that_has_it_until_that_is_killed()
    {
        // One chunk of minutes, which a command is running, and a job that nobody is.
        Sweep slow = Grid(ages: 3000, forces: 1000, Measure.MaxLoading, Measure.RiskMargin);
        Job running = await StoreAsync(slow, rows: 3_000_000);
        Job waiting = await StoreAsync(Grid(ages: 2, forces: 2), rows: 4);
        await using Child owner = Start("job", "results", running.Id);
        await owner.UntilAsync(async () => await AttemptsAsync(running) == 1);

        await using (Child other = Start("sweep", folder.Write("small.json", Grid(ages: 2, forces: 2).ToString())))
            Assert.True(await other.ExitCodeAsync() == 0, other.Errors);
        Assert.Equal(1, await AttemptsAsync(running));
        Assert.Equal(0, await AttemptsAsync(waiting));

        // A service takes the job that has no owner. It looks at the older one first, and leaves it.
        await using Server service = await Server.StartAsync("--data", folder["store"], "--workers", "2");
        await service.CsvAsync(waiting);
        Assert.Equal(1, await AttemptsAsync(running));

        await owner.StopAsync("KILL");
        await UntilAsync(async () => await AttemptsAsync(running) == 2);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public async Task A_command_that_was_stopped_goes_on_when_run_again_with_its_request_id(string signal)
    {
        const int Rows = 10 * 128;
        string[] bulk =
        [
            .. Bulk(Rows),
            "--measures",
            "min_force,max_age,cheapest_age",
            "--request-id",
            "year-end",
            "--workers",
            "1",
        ];
        await using Child stopped = Start(bulk);
        await stopped.UntilItPrintsAsync("10%");
        Assert.NotEqual(0, await stopped.StopAsync(signal));
        Assert.Equal(signal == "KILL" ? 1 : 0, Directory.GetFiles(folder.Path, "out.csv*").Length);

        await using Child again = Start(bulk);

        Assert.True(await again.ExitCodeAsync() == 0, again.Errors);
        Assert.Equal(JobId(stopped), JobId(again));
        Assert.Equal([folder["out.csv"]], Directory.GetFiles(folder.Path, "out.csv*"));
        Assert.Equal(
            Enumerable.Range(0, Rows).Select(row => $"{row:D7}"),
            File.ReadLines(folder["out.csv"]).Skip(1).Select(line => line.Split(',')[0])
        );
        Assert.Empty(Directory.GetFiles(folder["store"], "job-*"));
    }

    [Fact]
    public async Task A_closed_terminal_leaves_no_draft_and_a_request_id_whose_job_was_cancelled_is_explained()
    {
        string[] bulk = [.. Bulk(rows: 3), "--request-id", "year-end", "--workers", "0"];
        await using Child hungUp = Start(bulk);
        await hungUp.UntilItPrintsAsync("0 of 3");
        await hungUp.StopAsync("HUP");
        Assert.Empty(Directory.GetFiles(folder.Path, "out.csv*"));

        await new JobStore(database).EndAsync(JobId(hungUp), JobState.Cancelled, "", Token);
        await using Child again = Start(bulk);

        Assert.Equal(1, await again.ExitCodeAsync());
        Assert.Contains($"pricinggrid job delete {JobId(hungUp)}", again.Errors);
    }

    private static string JobId(Child command) => Regex.Match(command.Errors, "Job ([0-9a-f]+)").Groups[1].Value;

    private string[] Bulk(int rows) =>
        [
            "bulk",
            folder.Write("book.csv", Books.Csv(rows)),
            "--basis",
            folder.Write("basis.json", Books.PaperBasis),
            "--out",
            folder["out.csv"],
        ];

    /// <summary>
    /// The lease is so long that waiting one out would fail the test.
    /// Signals get their default action, since a shell has its background jobs ignore some, and the tests may be such a job.
    /// </summary>
    private Child Start(params string[] arguments) =>
        new(
            "env",
            ["--default-signal", Child.Dotnet, Child.Program, .. arguments, "--data", folder["store"]],
            new() { ["PRICINGGRID_LEASE_SECONDS"] = "3600" }
        );

    private Task<Job> StoreAsync(Sweep sweep, long rows) =>
        new JobStore(database).AddAsync(
            new NewJob(JobStore.NewId(), new() { Sweep = sweep }, "", rows, RowsPerChunk: rows, []),
            maxBacklog: 10,
            Token
        );

    private async Task<long?> AttemptsAsync(Job job) =>
        (await new ChunkStore(database).FindAsync(new(job.Id, 0), Token))?.Attempts;
}
