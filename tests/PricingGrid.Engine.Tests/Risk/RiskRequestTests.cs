using Google.Protobuf;

namespace PricingGrid.Engine.Tests;

public sealed class RiskRequestTests
{
    private const string Refund =
        $$""" "contract": { "annuitant": { "age": 65 }, "cashRefund": {} }, {{PaperBasis}}, "premium": 100000 """;

    private const string NotViable =
        $$""" "contract": { "annuitant": { "age": 65 }, "cashRefund": {} }, "basis": { {{PaperMortality}}, "interest": { "force": 0 } } """;

    // The value converges, but not once mortality is a fifth lighter.
    private const string BarelyConverging = """
        "contract": { "annuitant": { "age": 65 } }, "basis": { "mortality": { "exponential": { "force": 0.2 } }, "interest": { "force": -0.16 } }
        """;

    private readonly Risks risks = new(Bases());

    [Fact]
    public async Task Absent_rules_are_those_of_Morales_and_give_his_recomputed_margin()
    {
        RiskMarginResponse answer = await risks.RiskMarginAsync(
            Message<RiskMarginRequest>(
                """
                { "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" }, "decreasingBequest": { "years": 20 } },
                             "basis": { "mortality": { "gompertz": { "modalAge": 92, "dispersion": 10 } }, "interest": { "force": 0.02 } }, "premium": 100 } }
                """
            ),
            Token
        );

        Assert.Equal(4.6959, answer.RiskMargin, 5e-5);
        Assert.Equal(5.6191, answer.UnbundledDiversified, 5e-5);
        Assert.Equal(
            answer.UnbundledIndependent,
            0.06 * answer.Years.Select((year, t) => Math.Exp(-0.02 * (t + 1)) * year.UnbundledIndependent).Sum(),
            1e-8
        );
    }

    [Fact]
    public async Task Every_wrong_field_of_a_risk_margin_is_named_at_once()
    {
        var faults = await FaultsAsync(async () =>
            await risks.RiskMarginAsync(
                Message<RiskMarginRequest>(
                    $$"""
                    { "quote": { "contract": { "annuitant": { "age": 165 } }, {{PaperBasis}} },
                      "costOfCapital": 6, "longevityShock": -0.2, "mortalityShock": 15, "correlation": -2, "decay": 1.1, "decayFloor": -1 }
                    """
                ),
                Token
            )
        );

        Assert.Equal(
            [
                "costOfCapital",
                "longevityShock",
                "mortalityShock",
                "correlation",
                "decay",
                "decayFloor",
                "quote.contract.annuitant.age",
            ],
            faults.Select(fault => fault.Field)
        );
    }

    [Fact]
    public async Task Every_wrong_field_of_a_pool_is_named_at_once()
    {
        var faults = await FaultsAsync(() =>
            risks.PoolAsync(
                Message<PoolRequest>(
                    """{ "confidence": 99, "paths": 0, "capital": 1e30, "mortalityVolatility": -1 }"""
                ),
                Token
            )
        );

        Assert.Equal(
            ["lives", "confidence", "paths", "capital", "mortalityVolatility", "quote"],
            faults.Select(fault => fault.Field)
        );
    }

    [Fact]
    public async Task A_shock_under_which_the_value_diverges_is_refused_by_name()
    {
        var margin = await FaultsAsync(async () =>
            await risks.RiskMarginAsync(
                Message<RiskMarginRequest>($$"""{ "quote": { {{BarelyConverging}} } }"""),
                Token
            )
        );
        var pool = await FaultsAsync(() =>
            risks.PoolAsync(
                Message<PoolRequest>(
                    $$"""{ "quote": { {{BarelyConverging}} }, "lives": 10, "mortalityVolatility": 0.2 }"""
                ),
                Token
            )
        );

        Assert.Equal("longevityShock", Assert.Single(margin).Field);
        Assert.Equal("mortalityVolatility", Assert.Single(pool).Field);
    }

    [Fact]
    public async Task A_contract_that_is_not_viable_is_an_answer_with_no_figures()
    {
        Assert.Equal(new(), await risks.ProjectionAsync(Message<ProjectionRequest>($"{{ {NotViable} }}"), Token));
        Assert.Equal(new(), await risks.DistributionAsync(Message<DistributionRequest>($"{{ {NotViable} }}"), Token));
        Assert.Equal(
            new(),
            await risks.RiskMarginAsync(Message<RiskMarginRequest>($$"""{ "quote": { {{NotViable}} } }"""), Token)
        );
        Assert.Equal(
            new(),
            await risks.PoolAsync(Message<PoolRequest>($$"""{ "quote": { {{NotViable}} }, "lives": 10 }"""), Token)
        );
    }

    [Fact]
    public async Task The_measures_are_the_first_reserve_and_the_default_risk_margin()
    {
        async Task<MeasureEvaluator> FiguresAsync(string quote) =>
            new(
                new Core.Workspace(),
                await Policy.ReadAsync(Message<QuoteRequest>($"{{ {quote} }}"), Bases(), Field.Root(), Token),
                Token
            );
        (MeasureEvaluator figures, MeasureEvaluator diverging) = (
            await FiguresAsync(Refund),
            await FiguresAsync(BarelyConverging)
        );

        Assert.Equal(
            (await risks.ProjectionAsync(Message<ProjectionRequest>($"{{ {Refund} }}"), Token)).Years[0].Reserve,
            figures.Of(Measure.Reserve)!.Value,
            1e-6
        );
        Assert.Equal(
            (
                await risks.RiskMarginAsync(Message<RiskMarginRequest>($$"""{ "quote": { {{Refund}} } }"""), Token)
            ).RiskMargin,
            figures.Of(Measure.RiskMargin)
        );
        Assert.Null(diverging.Of(Measure.RiskMargin));
    }

    [Theory]
    [InlineData(Refund, 20, 1)]
    [InlineData(Refund, 20, 7)]
    [InlineData(Refund, 50_000, 4)]
    [InlineData(NotViable, 20, 3)]
    public async Task A_pool_has_the_digits_of_a_single_call_however_its_job_is_cut(
        string quote,
        int lives,
        int rowsPerChunk
    )
    {
        var request = Message<PoolRequest>(
            $$"""{ "quote": { {{quote}} }, "lives": {{lives}}, "mortalityVolatility": 0.1, "paths": 2345, "seed": -7 }"""
        );
        async Task<PoolPlan> PlanAsync() =>
            await PoolPlan.ReadAsync(request, Bases(), long.MaxValue, Field.Root(), Token);
        PoolPlan plan = await PlanAsync();
        List<ResultBlock> stored = [];
        for (long offset = 0; offset < plan.Rows; offset += rowsPerChunk)
            stored.Add(
                ResultBlock.Parser.ParseFrom(
                    (await PlanAsync())
                        .Run(offset, (int)Math.Min(rowsPerChunk, plan.Rows - offset), Token)
                        .Block.ToByteArray()
                )
            );

        Assert.Equal(await risks.PoolAsync(request, Token), await plan.MergeAsync(stored.ToAsyncEnumerable(), Token));
    }

    [Fact]
    public async Task A_pool_too_long_for_one_call_is_pointed_to_jobs()
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() =>
                risks.PoolAsync(
                    Message<PoolRequest>($$"""{ "quote": { {{Refund}} }, "lives": 1000000, "paths": 50000000 }"""),
                    Token
                )
            )
        );

        Assert.Equal("paths", fault.Field);
        Assert.Contains("/v1/jobs", fault.Description);
    }

    [Fact]
    public async Task Cancellation_stops_a_pool()
    {
        PoolPlan plan = await PoolPlan.ReadAsync(
            Message<PoolRequest>($$"""{ "quote": { {{Refund}} }, "lives": 1000000, "paths": 50000000 }"""),
            Bases(),
            long.MaxValue,
            Field.Root(),
            Token
        );
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));

        Assert.ThrowsAny<OperationCanceledException>(() => plan.RunAll(soon.Token));
    }
}
