namespace PricingGrid.Engine.Tests;

public sealed class EquilibriumTests
{
    private static readonly double[] Incomes = [0, 0.5, 1, 1.5, 2];

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(4)]
    public void With_no_income_risk_both_markets_reach_the_first_best_as_in_Sheshinski_proposition_1(
        double riskAversion
    )
    {
        MarketEquilibriumResponse answer = Equilibria.Solve(Economy(riskAversion, [0.3, 0.6, 0.9], [3], 0.25), Token);

        Assert.All(
            [
                answer.FirstBest.EquivalentConsumption,
                answer.Sequential.EquivalentConsumption,
                answer.Sequential.Holding,
                answer.Refundable.EquivalentConsumption,
            ],
            consumption => Assert.Equal((1 + 3) / 1.6, consumption, 1e-10)
        );
        Assert.Equal(0.9, answer.Sequential.BuyPrice, 1e-12);
        Assert.Equal(0.3, answer.Sequential.SellPrice, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void At_a_reported_equilibrium_every_seller_breaks_even_and_no_small_change_of_holdings_raises_welfare(
        int kinds
    )
    {
        var random = new Random(kinds);
        int portfolios = 0,
            unsettled = 0;
        for (int i = 0; i < 12; i++)
        {
            double spread = 0.05 + 0.25 * random.NextDouble();
            MarketEquilibriumRequest economy = Economy(
                1 + i % 4,
                [0.6 - spread, 0.6, 0.6 + spread],
                Incomes,
                [.. Enumerable.Range(0, kinds).Select(_ => 0.6 - 0.5 * Math.Pow(random.NextDouble(), 2))]
            );

            MarketEquilibriumResponse answer = Equilibria.Solve(economy, Token);

            if (answer.Refundable.Found)
                AssertEquilibria(economy, answer);
            else
                unsettled++;
            portfolios +=
                answer.Refundable.Annuities.Count(annuity => annuity.Holding > 0) >= Math.Min(2, kinds) ? 1 : 0;
        }

        Assert.InRange(portfolios, 3, 12);
        Assert.InRange(unsettled, 0, kinds == 1 ? 0 : 1);
    }

    [Fact]
    public void When_resale_unravels_a_refund_of_the_lowest_survival_chance_gives_the_same_welfare()
    {
        MarketEquilibriumResponse answer = Equilibria.Solve(Economy(2, [0.3, 0.6, 0.9], Incomes, 0.3), Token);

        Assert.Equal(0.3, answer.Sequential.SellPrice, 1e-10);
        Assert.Equal(answer.Sequential.EquivalentConsumption, answer.Refundable.EquivalentConsumption, 1e-10);
    }

    [Fact]
    public void The_ends_of_the_ranges_have_equilibria()
    {
        MarketEquilibriumRequest economy = Economy(1, [0.2, 0.6, 1], Incomes, 0, 0.6);

        AssertEquilibria(economy, Equilibria.Solve(economy, Token));
    }

    [Fact]
    public void Those_who_will_not_survive_hand_everything_back()
    {
        MarketEquilibriumResponse answer = Equilibria.Solve(Economy(2, [0, 1], [1], 0.2), Token);

        // Half take the refund, and half are paid 1.
        Assert.Equal(0.6, answer.Refundable.Annuities[0].Price, 1e-10);
    }

    [Fact]
    public void Prices_that_circle_settle_in_shorter_steps_with_a_warning()
    {
        MarketEquilibriumRequest economy = Economy(2, [0.4, 0.5, 0.6, 0.7, 0.8], Incomes, 0.55, 0.4);

        MarketEquilibriumResponse answer = Equilibria.Solve(economy, Token);

        Assert.Contains("shorter steps", Assert.Single(answer.Warnings));
        AssertEquilibria(economy, answer);
    }

    [Fact]
    public void An_equilibrium_that_is_not_found_has_no_figures()
    {
        MarketEquilibriumResponse answer = Equilibria.Solve(Economy(1, [0.6, 0.602, 0.61], [0, 1, 2]), Token);

        Assert.Equal(new SequentialEquilibrium { Found = false }, answer.Sequential);
        Assert.Contains("No sequential equilibrium", Assert.Single(answer.Warnings));
        Assert.Null(answer.Refundable);
    }

    [Theory]
    [InlineData("{}", "riskAversion initialIncome survival laterIncome")]
    [InlineData(
        """{ "riskAversion": 0, "initialIncome": 1, "survival": [{ "value": 60, "probability": 1 }], "laterIncome": [{ "value": 1, "probability": 0.9 }] }""",
        "riskAversion survival[0].value laterIncome"
    )]
    [InlineData(
        """{ "riskAversion": 1, "initialIncome": 0, "survival": [{ "probability": 1 }], "laterIncome": [{ "probability": 1 }] }""",
        "survival initialIncome"
    )]
    [InlineData(
        """{ "riskAversion": 1, "initialIncome": 1, "survival": [{ "value": 0.6, "probability": 1 }], "laterIncome": [{ "probability": 1 }], "refundPrices": [0.61, 0.5, 0.5, -1] }""",
        "refundPrices[0] refundPrices[2] refundPrices[3]"
    )]
    public void Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(
            fields.Split(' '),
            Assert
                .Throws<BadRequestException>(() => Equilibria.Solve(Message<MarketEquilibriumRequest>(request), Token))
                .Violations.Select(fault => fault.Field)
        );

    [Fact]
    public void Cancellation_stops_the_work() =>
        Assert.Throws<OperationCanceledException>(() =>
            Equilibria.Solve(Economy(2, [0.5, 0.7], Incomes), new CancellationToken(canceled: true))
        );

    private static void AssertEquilibria(MarketEquilibriumRequest economy, MarketEquilibriumResponse answer)
    {
        SequentialEquilibrium resale = answer.Sequential;
        Assert.True(resale.Found && answer.Refundable.Found);
        Assert.Equal(economy.Survival.Average(p => p.Value), resale.EarlyPrice, 1e-14);
        Assert.Equal(economy.RefundPrices, answer.Refundable.Annuities.Select(annuity => annuity.RefundPrice));
        Assert.All(answer.Refundable.Annuities, annuity =>
            Assert.Equal(annuity.Price - annuity.RefundPrice, annuity.OptionPrice)
        );

        // With the early price fair, the profit on an annuity that can be resold is that of its buyer in period 1.
        AssertEquilibrium(
            new(
                economy,
                resale.BuyPrice,
                [
                    new()
                    {
                        Price = resale.EarlyPrice,
                        RefundPrice = resale.SellPrice,
                        Holding = resale.Holding,
                    },
                ]
            ),
            resale.EquivalentConsumption
        );
        AssertEquilibrium(
            new(economy, answer.Refundable.BuyPrice, [.. answer.Refundable.Annuities]),
            answer.Refundable.EquivalentConsumption
        );
    }

    private static void AssertEquilibrium(SlowMarket market, double equivalentConsumption)
    {
        double welfare = market.Welfare();
        Assert.Equal(
            welfare,
            (1 + market.Economy.Survival.Average(p => p.Value)) * market.Utility(equivalentConsumption),
            1e-11
        );
        Assert.Equal(0, market.LateProfit(), 1e-9);
        Assert.All(market.Annuities, annuity => Assert.Equal(0, market.Profit(annuity), 1e-9));

        // A little more or less of one kind, or a little of one in place of another.
        IEnumerable<int> kinds = Enumerable.Range(0, market.Annuities.Length);
        foreach (
            (int more, int less) in from more in kinds.Append(-1)
            from less in kinds.Append(-1)
            where more != less
            select (more, less)
        )
            Assert.InRange(
                market
                    .WithMore([
                        .. kinds.Select(kind =>
                            kind == more ? 1e-5
                            : kind == less ? -1e-5
                            : 0
                        ),
                    ])
                    .Welfare() - welfare,
                -1e-4,
                1e-13
            );
    }

    private static MarketEquilibriumRequest Economy(
        double riskAversion,
        double[] survival,
        double[] incomes,
        params double[] refunds
    ) =>
        new()
        {
            RiskAversion = riskAversion,
            InitialIncome = 1,
            Survival =
            {
                survival.Select(value => new MarketOutcome { Value = value, Probability = 1.0 / survival.Length }),
            },
            LaterIncome =
            {
                incomes.Select(value => new MarketOutcome { Value = value, Probability = 1.0 / incomes.Length }),
            },
            RefundPrices = { refunds },
        };
}
