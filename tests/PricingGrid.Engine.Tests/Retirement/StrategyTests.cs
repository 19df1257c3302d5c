namespace PricingGrid.Engine.Tests;

public sealed class StrategyTests
{
    private const string Pitacco = """
        "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_ANNUAL" } }, "premium": 1706.88,
          "basis": { "interest": { "effective": 0.02 }, "mortality": { "heligmanPollard":
            { "a": 0.00054, "b": 0.017, "c": 0.101, "d": 0.00014, "e": 10.72, "f": 18.67, "g": 2.00532e-6, "h": 1.13025, "limitAge": 110 } } } }
        """;

    [Theory]
    [InlineData(5, 95.63, 98.54, 101.50, 104.53, 0.02748)]
    [InlineData(10, 85.79, 92.65, 99.87, 107.45, 0.03009)]
    [InlineData(15, 64.09, 76.61, 90.21, 104.96, 0.03336)]
    [InlineData(20, 16.40, 37.29, 60.88, 87.42, 0.03718)]
    public async Task Delayed_annuitization_is_that_of_Pitacco_tables_9_1_and_9_2(
        int delay,
        double at20,
        double at25,
        double at30,
        double at35,
        double breakEven
    )
    {
        foreach (
            (double fundReturn, double income) in new[] { (0.02, at20), (0.025, at25), (0.03, at30), (0.035, at35) }
        )
        {
            StrategyResponse answer = await RunAsync(
                $$"""{ {{Pitacco}}, "fundReturn": {{fundReturn}}, "purchases": [{ "year": {{delay}}, "share": 1 }] }"""
            );

            Assert.Equal(income, answer.FinalIncome, 0.05);
            Assert.Equal(breakEven, answer.BreakEvenReturn, 2e-5);
        }
    }

    [Fact]
    public async Task Drawdown_alone_lasts_the_21_years_of_Pitacco_example_2_4()
    {
        StrategyResponse answer = await RunAsync($$"""{ {{Pitacco}}, "fundReturn": 0.02 }""");

        Assert.Equal((21, 0, false), (answer.FundedYears, answer.FinalIncome, answer.HasBreakEvenReturn));
        Assert.Equal(answer.Years[21].Fund * 1.02, answer.Years[22].Withdrawal, 1e-12);
        Assert.Equal(0, answer.Years[22].Fund);
    }

    [Fact]
    public async Task Purchases_in_any_order_follow_growth_and_spending()
    {
        StrategyResponse answer = await RunAsync(
            $$"""
            { {{AtTen()}}, "fundReturn": 0.1, "spending": 80, "purchases": [{ "year": 2, "share": 0.5 }, { "share": 0.2 }] }
            """
        );

        // 200 buys 20. Then 800 × 1.1 − 60 = 820, and 820 × 1.1 − 60 = 842, of which half buys 42.1.
        Assert.Equal([800, 820, 421, 445.2], answer.Years.Take(4).Select(year => Math.Round(year.Fund, 8)));
        Assert.Equal([20, 20, 62.1, 62.1], answer.Years.Take(4).Select(year => Math.Round(year.AnnuityIncome, 8)));
        Assert.Equal([0, 60, 60, 17.9], answer.Years.Take(4).Select(year => Math.Round(year.Withdrawal, 8)));
        Assert.Equal(Math.Exp(-0.06 * 3), answer.Years[3].Survival, 1e-14);
    }

    [Fact]
    public async Task Without_ageing_the_break_even_return_is_the_payout_rate()
    {
        var random = new Random(1);
        for (int i = 0; i < 20; i++)
        {
            StrategyResponse answer = await RunAsync(
                $$"""
                { {{AtTen()}}, "fundReturn": 0.03,
                  "purchases": [{ "year": {{random.Next(10)}}, "share": {{0.9
                    * random.NextDouble()}} }, { "year": {{random.Next(10, 30)}}, "share": 1 }] }
                """
            );

            Assert.Equal(0.1, answer.BreakEvenReturn, 1e-11);
        }
    }

    [Fact]
    public async Task Each_purchase_bears_the_money_expenses_or_is_not_made()
    {
        StrategyResponse answer = await RunAsync(
            $$"""
            { {{AtTen(""", "expenses": { "upfront": 100 }""")}}, "fundReturn": 0, "spending": 0,
              "purchases": [{ "year": 1, "share": 0.05 }, { "year": 2, "share": 0.5 }, { "year": 3, "share": 1 }] }
            """
        );

        Assert.Equal(90, answer.ImmediateIncome, 1e-9);
        Assert.Equal(80, answer.FinalIncome, 1e-9);
        Assert.Contains("year 1", Assert.Single(answer.Warnings));
    }

    [Fact]
    public async Task A_later_purchase_is_quoted_at_the_ages_and_date_reached()
    {
        var scale = new Table
        {
            Id = "scale",
            Kind = TableKind.ImprovementScale,
            Content = Message<TableContent>("""{ "scale": { "ages": [{ "rates": [0.02] }] } }"""),
        };
        static string Quote(int year) =>
            $$"""
                { "contract": { "annuitant": { "birthDate": "1961-03-01" }, "joint": { "partner": { "age": {{year
                    - 1964}} } }, "cashRefund": {} }, "premium": 1000,
                  "basis": { "valuationDate": "{{year}}-12-31", "interest": { "force": 0.03 }, "mortality": { "table": {
                    "rates": { "firstAge": 60, "q": [{{string.Join(
                    ',',
                    Enumerable.Range(1, 40).Select(i => i / 100.0)
                )}}] }, "improvement": { "scaleId": "scale", "baseYear": 2020 } } } } }
                """;

        StrategyResponse answer = await new Strategies(Bases(scale)).StrategyAsync(
            Message<StrategyRequest>(
                $$"""{ "quote": {{Quote(2026)}}, "fundReturn": 0, "spending": 0, "purchases": [{ "year": 9, "share": 1 }] }"""
            ),
            Token
        );

        Assert.Equal(
            (await new Quotes(Bases(scale)).QuoteAsync(Message<QuoteRequest>(Quote(2035)), Token)).Income,
            answer.FinalIncome,
            1e-10
        );
    }

    [Theory]
    [InlineData("""{ "purchases": [{ "year": -1 }] }""", "fundReturn purchases[0].year purchases[0].share quote")]
    [InlineData(
        $$"""{ {{Pitacco}}, "fundReturn": 4, "spending": -1, "purchases": [{ "share": 50 }, { "share": 1 }] }""",
        "fundReturn spending purchases[0].share purchases[1].year"
    )]
    [InlineData(
        $$"""{ {{Pitacco}}, "fundReturn": 0, "purchases": [{ "year": 70, "share": 1 }, { "year": 50, "share": 1 }] }""",
        "purchases[1].year purchases[0].year"
    )]
    [InlineData(
        $$"""{ "fundReturn": 0, "quote": { {{PaperBasis}}, "contract": { "annuitant": { "age": 65 }, "payments": { "deferralYears": 1, "termYears": 9, "escalation": { "simple": 0.1 } } } } }""",
        "quote.contract.payments.deferralYears quote.contract.payments.termYears quote.contract.payments.escalation"
    )]
    public async Task Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(fields.Split(' '), (await FaultsAsync(() => RunAsync(request))).Select(fault => fault.Field));

    [Theory]
    [InlineData(65, "purchases[0].year")]
    [InlineData(90, "quote")]
    public async Task A_cash_refund_past_its_last_viable_age_is_refused(int age, string field)
    {
        Violation fault = Assert.Single(
            await FaultsAsync(() =>
                RunAsync(
                    $$"""
                    { "quote": { "contract": { "annuitant": { "age": {{age}} }, "cashRefund": {} }, "basis": { {{PaperMortality}}, "interest": { "force": 0.02 }, "loading": 0.15 } },
                      "fundReturn": 0.03, "purchases": [{ "year": 25, "share": 1 }] }
                    """
                )
            )
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains("viable", fault.Description);
    }

    /// <summary>Savings of 1000, and an annuity that costs 1 / (0.06 + 0.04) at every age.</summary>
    private static string AtTen(string more = "") =>
        $$"""
            "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" } }, "premium": 1000,
              "basis": { "mortality": { "exponential": { "force": 0.06 } }, "interest": { "force": 0.04 } {{more}} } }
            """;

    private static Task<StrategyResponse> RunAsync(string request) =>
        new Strategies(Bases()).StrategyAsync(Message<StrategyRequest>(request), Token).AsTask();
}
