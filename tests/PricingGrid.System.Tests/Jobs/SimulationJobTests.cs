namespace PricingGrid.SystemTests;

/// <summary>Simulations across worker processes on RabbitMQ and PostgreSQL.</summary>
[Collection("The broker's queue")]
public sealed class SimulationJobTests(Infrastructure infrastructure, SharedServer embedded)
{
    [Fact]
    public async Task A_pool_and_a_guarantee_outlive_a_killed_worker_and_gateway_with_the_digits_of_a_single_call()
    {
        var pool = Message<PoolRequest>(
            $$"""{ "quote": {{PaperQuote}}, "lives": 200, "mortalityVolatility": 0.1, "paths": 60000, "seed": 3 }"""
        );
        var guarantee = Message<VariableAnnuityRequest>(
            """
            { "policyholder": { "age": 65 }, "premium": 100000, "solveFee": true, "paths": 1000000, "seed": 3,
              "basis": { "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.04 } },
              "fund": { "volatility": 0.16, "fee": 0.01 }, "withdrawal": { "rate": 0.05, "stepUp": true } }
            """
        );
        string[] cluster = [.. await infrastructure.NewClusterAsync(), "--lease-seconds", "2"],
            worker = ["worker", .. cluster, "--workers", "1"];

        Job[] jobs;
        await using (Server doomed = await Server.StartAsync(cluster))
        {
            jobs = await Task.WhenAll(
                new SubmitJobRequest[]
                {
                    new() { Pool = pool },
                    new() { VariableAnnuity = guarantee },
                }.Select(async request => (await doomed.Jobs.SubmitJobAsync(request, cancellationToken: Token)).Job)
            );
            await using var killed = Child.PricingGrid(worker);
            await killed.UntilItPrintsAsync("stored");
            await killed.StopAsync("KILL");
            Assert.All(await Task.WhenAll(jobs.Select(doomed.GetAsync)), job => Assert.True(job.Done < job.Total));
        }

        await using Server gateway = await Server.StartAsync(cluster);
        await using Child first = Child.PricingGrid(worker),
            second = Child.PricingGrid(worker);
        JobSummary[] summaries = await Task.WhenAll(
            jobs.Select(async job =>
                (
                    await gateway.Jobs.GetJobSummaryAsync(
                        new() { Id = (await gateway.WaitAsync(job)).Id },
                        cancellationToken: Token
                    )
                ).Summary
            )
        );

        Assert.Equal(
            await new RiskService.RiskServiceClient(embedded.Server.Channel).PoolAsync(pool, cancellationToken: Token),
            summaries[0].Pool
        );
        Assert.Equal(
            await new GuaranteeService.GuaranteeServiceClient(embedded.Server.Channel).VariableAnnuityAsync(
                guarantee,
                cancellationToken: Token
            ),
            summaries[1].VariableAnnuity
        );
    }
}
