namespace PricingGrid.SystemTests;

/// <summary>Real processes on RabbitMQ and PostgreSQL.</summary>
[Collection("The broker's queue")]
public sealed class DistributedTests(Infrastructure infrastructure, SharedServer embedded)
{
    // So long that a lost message would fail the test, where it would otherwise be sent again.
    private static readonly string[] NoSecondChance = ["--lease-seconds", "3600"];

    [Fact]
    public async Task Two_worker_processes_share_a_sweep_and_give_the_bytes_of_an_embedded_run()
    {
        string[] cluster = await infrastructure.NewClusterAsync();
        await using Server gateway = await Server.StartAsync([.. cluster, .. NoSecondChance]);
        await using Child first = Child.PricingGrid(["worker", .. cluster, "--workers", "1"]),
            second = Child.PricingGrid(["worker", .. cluster, "--workers", "1"]);

        // A worker joins in its own time, so sweeps are sent until each has taken a part of the same one.
        Sweep sweep = Grid(ages: 401, forces: 251, Measure.Price, Measure.Duration);
        string expected = await embedded.Server.CsvAsync(await embedded.Server.SubmitAsync(sweep));
        await UntilAsync(async () =>
        {
            Job job = await gateway.SubmitAsync(sweep);
            Assert.Equal(expected, await gateway.CsvAsync(job));
            Assert.DoesNotContain("stored", gateway.Process.Errors);
            return new[] { first, second }.All(worker => worker.Errors.Contains($"Job {job.Id}: stored"));
        });
    }

    [Fact]
    public async Task A_table_reaches_a_worker_that_starts_after_the_job_was_sent()
    {
        string[] cluster = await infrastructure.NewClusterAsync();
        await using Server gateway = await Server.StartAsync([.. cluster, .. NoSecondChance]);
        var upload = new ImportTableRequest
        {
            FileName = "own.csv",
            Content = Google.Protobuf.ByteString.CopyFromUtf8("age,qx\n100,0.25\n101,0.5\n102,1\n"),
        };
        Table table = (
            await new TableService.TableServiceClient(gateway.Channel).ImportTableAsync(
                upload,
                cancellationToken: Token
            )
        ).Table;
        Job job = await gateway.SubmitAsync(
            Message<Sweep>(
                $$"""
                { "quote": { "contract": { "payments": { "frequency": "FREQUENCY_ANNUAL", "timing": "TIMING_ADVANCE" } },
                             "basis": { "mortality": { "table": { "id": "{{table.Id}}" } }, "interest": { "force": 0 } } },
                  "axes": [{ "parameter": "PARAMETER_AGE", "values": [100, 101, 102] }] }
                """
            )
        );

        await using var worker = Child.PricingGrid(["worker", .. cluster]);

        Assert.Equal("age,viable,price\n100,true,2.125\n101,true,1.5\n102,true,1\n", await gateway.CsvAsync(job));
        Assert.Equal(0, await worker.StopAsync("TERM"));
    }
}
