using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Storage;

namespace PricingGrid.SystemTests;

/// <summary>What befalls the service on SQLite.</summary>
public sealed class EmbeddedFaultTests(SharedServer undisturbed) : IDisposable
{
    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task A_killed_service_finishes_its_job_when_started_again_on_the_same_folder()
    {
        // So long that waiting out the dead process's leases would fail the test.
        string[] flags = ["--data", data.Path, "--workers", "1", "--lease-seconds", "3600"];
        await using Server killed = await Server.StartAsync(flags);
        Job job = await killed.SubmitAsync(Books.Slow());
        await killed.Process.UntilItPrintsAsync("stored");
        await killed.Process.StopAsync("KILL");
        Tenant.Current = Tenant.Default;
        using (var database = new SqliteDatabase(data.Path))
            Assert.Equal(JobState.Running, (await new JobStore(database).GetAsync(job.Id, Token)).State);

        await using Server again = await Server.StartAsync(flags);

        Assert.Equal(
            await undisturbed.Server.CsvAsync(await undisturbed.Server.SubmitAsync(Books.Slow())),
            await again.CsvAsync(job)
        );
    }

    [Fact]
    public async Task A_full_disk_is_named_and_damages_nothing_stored()
    {
        await using Server small = await Server.OfAsync(
            Child.PricingGridOnSmallDisk(
                mebibytes: 2,
                ["serve", "--port", "0", "--grpc-port", "0", "--data", data.Path]
            )
        );
        Job earlier = await small.SubmitAsync(Books.Upload(Books.Csv(rows: 200)));
        string results = await small.CsvAsync(earlier);

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() =>
            small.SubmitAsync(Books.Upload(Books.Csv(rows: 100_000)))
        );
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        Assert.Contains("disk is full", refusal.Status.Detail);
        Assert.Equal(results, await small.CsvAsync(earlier));
        await small.Process.StopAsync("KILL");

        await using Server roomy = await Server.StartAsync("--data", data.Path);
        Assert.Equal(
            [earlier.Id],
            (await roomy.Jobs.ListJobsAsync(new(), cancellationToken: Token)).Jobs.Select(job => job.Id)
        );
        Assert.Equal(results, await roomy.CsvAsync(earlier));
        Assert.Equal(results, await roomy.CsvAsync(await roomy.SubmitAsync(Books.Upload(Books.Csv(rows: 200)))));
    }

    [Fact]
    public async Task A_command_whose_store_fills_in_mid_job_says_so()
    {
        string sweep = data.Write("sweep.json", Grid(ages: 1000, forces: 1000).ToString());
        await using var command = Child.PricingGridOnSmallDisk(mebibytes: 2, ["sweep", sweep, "--data", data["store"]]);

        Assert.Equal(1, await command.ExitCodeAsync());
        Assert.Contains("The store cannot be written: its disk is full", command.Errors.Split('\n')[^1]);
    }

    [Fact]
    public async Task A_command_whose_output_does_not_fit_says_so_and_keeps_the_older_file()
    {
        string sweep = data.Write("sweep.json", Grid(ages: 300, forces: 300).ToString()),
            output = data.Write("out.csv", "older");
        await using var command = Child.PricingGridOnSmallDisk(
            mebibytes: 1,
            ["sweep", sweep, "--server", undisturbed.Server.GrpcAddress, "--out", output]
        );

        Assert.Equal(1, await command.ExitCodeAsync());
        Assert.Contains("The output cannot be written: its disk is full", command.Errors);
        Assert.Equal("older", await File.ReadAllTextAsync(output, Token));
        Assert.Equal(2, Directory.GetFiles(data.Path).Length);
    }
}
