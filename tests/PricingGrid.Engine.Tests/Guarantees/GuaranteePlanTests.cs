namespace PricingGrid.Engine.Tests;

public sealed class GuaranteePlanTests
{
    private const string Lifelong = """ "withdrawal": { "rate": 0.04, "stepUp": true } """;

    [Theory]
    [InlineData(Lifelong, 7)]
    [InlineData(""" "termYears": 10, "accumulation": {}, "death": { "ratchetYears": 1 } """, 7)]
    [InlineData(""" "withdrawal": { "rate": 0.5 } """, 7)]
    [InlineData(""" "termYears": 10, "accumulation": {} """, 1)]
    public async Task A_job_has_the_digits_of_the_single_call_however_it_is_cut(string riders, int rows)
    {
        VariableAnnuityResponse single = await new Guarantees(Bases()).VariableAnnuityAsync(Request(riders), Token);

        foreach (int chunkRows in new[] { 1, 3, rows })
        {
            // Each chunk has a plan of its own, as on another worker; the last is run first, and all pass through their stored form.
            List<ResultBlock> stored = [];
            foreach (int[] chunk in Enumerable.Range(0, rows).Chunk(chunkRows).Reverse())
                stored.Insert(
                    0,
                    ResultBlock.Parser.ParseFrom(
                        Google.Protobuf.MessageExtensions.ToByteArray(
                            (await PlanAsync(riders)).Run(chunk[0], chunk.Length, Token).Block
                        )
                    )
                );

            GuaranteePlan plan = await PlanAsync(riders);
            Assert.Equal(rows, plan.Rows);
            Assert.InRange(plan.RowsPerChunk, 1, rows);
            Assert.Equal(single, await plan.MergeAsync(stored.ToAsyncEnumerable(), Token));
        }
    }

    [Theory, InlineData(0, 3), InlineData(1, 6)]
    public async Task A_merge_that_lacks_rows_gives_no_answer(int offset, int rows)
    {
        GuaranteePlan plan = await PlanAsync(Lifelong);
        ResultBlock[] stored = [plan.Run(offset, rows, Token).Block];

        await Assert.ThrowsAsync<InvalidOperationException>(() => plan.MergeAsync(stored.ToAsyncEnumerable(), Token));
    }

    [Fact]
    public async Task Another_seed_gives_other_digits()
    {
        VariableAnnuityRequest other = Request(Lifelong);
        other.Seed++;

        Assert.NotEqual(
            (await PlanAsync(Lifelong)).Value(Token).GuaranteeValue,
            (await new Guarantees(Bases()).VariableAnnuityAsync(other, Token)).GuaranteeValue
        );
    }

    [Fact]
    public async Task A_simulation_too_long_for_a_call_is_refused_with_a_pointer_to_jobs_which_take_it()
    {
        VariableAnnuityRequest request = Request(Lifelong, paths: 2_000_000_000);

        Violation fault = Assert.Single(
            await FaultsAsync(() => new Guarantees(Bases()).VariableAnnuityAsync(request, Token))
        );

        Assert.Equal("paths", fault.Field);
        Assert.Contains("/v1/jobs", fault.Description);
        Assert.Equal(122_071, (await GuaranteePlan.ReadAsync(request, Bases(), Field.Root(), Token)).Rows);
    }

    [Fact]
    public async Task Cancellation_stops_a_simulation_under_way()
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));
        var guarantees = new Guarantees(Bases(), maxExpectedSeconds: double.PositiveInfinity);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            guarantees.VariableAnnuityAsync(Request(Lifelong, paths: 10_000_000_000), deadline.Token)
        );
    }

    [Fact]
    public async Task A_simulation_that_outruns_its_estimate_is_stopped_with_a_pointer_to_jobs()
    {
        var guarantees = new Guarantees(Bases(), maxExpectedSeconds: double.PositiveInfinity, maxRunningSeconds: 0.1);

        Violation fault = Assert.Single(
            await FaultsAsync(() => guarantees.VariableAnnuityAsync(Request(Lifelong, paths: 10_000_000_000), Token))
        );

        Assert.Equal("paths", fault.Field);
        Assert.Contains("/v1/jobs", fault.Description);
    }

    private static VariableAnnuityRequest Request(string riders, long paths = 100_000) =>
        Message<VariableAnnuityRequest>(
            $$"""
            { "policyholder": { "age": 65 }, {{PaperBasis}}, "premium": 100000, "fund": { "volatility": 0.2, "fee": 0.01 },
              "paths": {{paths}}, "seed": 5, "solveFee": true, {{riders}} }
            """
        );

    private static Task<GuaranteePlan> PlanAsync(string riders) =>
        GuaranteePlan.ReadAsync(Request(riders), Bases(), Field.Root(), Token);
}
