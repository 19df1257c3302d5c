using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class PoolTests
{
    private static readonly Annuity LifeOnly = new(new Life(65), Payments.Annual);

    [Fact]
    public void A_pool_of_one_agrees_with_the_exact_distribution() => ForEach(16_000, 200, (drawn, price, _) =>
        {
            const int Paths = 20_000;
            var contract = PricedContract.AtPrice(drawn.Annuity, drawn.Basis with { Expenses = default }, price.Value);
            var exact = ValueDistribution.Of(contract, Token);
            double[] losses = Losses(new PoolSimulator(contract, 1, 0), Paths);
            foreach ((double level, double value) in exact.Percentiles)
            {
                double loss = value - price.Value,
                    slack = 1e-6 * (value + price.Value),
                    error = 5 * Math.Sqrt(level * (1 - level) / Paths);
                Assert.InRange(
                    level,
                    losses.Count(each => each < loss - slack) / (double)Paths - error,
                    losses.Count(each => each <= loss + slack) / (double)Paths + error
                );
            }
        });

    [Fact]
    public void A_huge_pool_loses_its_loading_and_no_expenses_and_spreads_as_the_exact_distribution_says() =>
        ForEach(18_000, 200, (drawn, price, contract) =>
        {
            const int Holders = 10_000_000,
                Paths = 300;
            var exact = ValueDistribution.Of(contract, Token);
            double deviation = exact.StandardDeviation ?? double.PositiveInfinity;
            SkipCaseIf(deviation > 10 * exact.Mean);
            double[] losses = Losses(new PoolSimulator(contract, Holders, 0), Paths);
            double spread = losses.StandardDeviation(),
                rounding = 1e-9 * Holders * price.Value * contract.Income;

            Near(
                -Holders * drawn.Basis.Loading * exact.Mean,
                losses.Mean(),
                5 * spread / Math.Sqrt(Paths) + rounding,
                "mean"
            );
            if (drawn.Basis.Expenses.PerYear == 0)
                Near(deviation * Math.Sqrt(Holders), spread, 0.2 * spread + rounding, "spread");
        });

    [Theory]
    [InlineData(Frequency.Annual, 1, 0)]
    [InlineData(Frequency.Continuous, 1, 0.1)]
    [InlineData(Frequency.Continuous, 0.5, 0)]
    [InlineData(Frequency.Annual, 0.5, 0)]
    [InlineData(Frequency.Annual, 0, 0.1)]
    public void Counting_deaths_agrees_with_drawing_each_life_in_a_pool_smaller_than_any_that_is_approximated(
        Frequency frequency,
        double share,
        double volatility
    )
    {
        const int Paths = 20_000;
        var annuity = new Annuity(new Life(70), new Payments(frequency))
        {
            Joint = new Joint(new Life(66)) { PartnerShare = share },
            DeathBenefit = frequency == Frequency.Annual ? new CashRefund() : new DecreasingBequest(20),
        };
        double[] Draw(bool counts) => Losses(new PoolSimulator(Sold(annuity, Paper), 300, volatility, counts), Paths);
        (double[] counted, double[] singly) = (Draw(true), Draw(false));
        double error = singly.StandardDeviation() * Math.Sqrt(2.0 / Paths);

        Near(singly.Mean(), counted.Mean(), 4 * error, "mean");
        Near(singly.StandardDeviation(), counted.StandardDeviation(), 3 * error, "spread");
        Near(singly.Quantile(0.99), counted.Quantile(0.99), 15 * error, "quantile");
    }

    [Fact]
    public void Without_a_shared_shock_capital_for_each_life_falls_as_one_over_the_root_of_the_lives()
    {
        double limit =
            Normal.InvCDF(0, 1, 0.99) * ValueDistribution.Of(Sold(LifeOnly, Paper), Token).StandardDeviation!.Value;

        foreach (int holders in new[] { 1000, 100_000, 10_000_000 })
            Near(limit, CapitalEach(holders, volatility: 0) * Math.Sqrt(holders), 0.04 * limit, $"{holders} lives");
    }

    [Fact]
    public void With_a_shared_shock_capital_for_each_life_levels_off_at_the_cost_of_that_shock()
    {
        Annuity shocked = LifeOnly with
        {
            Annuitant = new Life(65) { MortalityMultiplier = Gamma.InvCDF(100, 100, 0.01) },
        };
        double limit = Pricer.Price(shocked, Paper).Value - Pricer.Price(LifeOnly, Paper).Value;

        Near(limit, CapitalEach(100_000, volatility: 0.1), 0.04 * limit);
        Near(limit, CapitalEach(10_000_000, volatility: 0.1), 0.04 * limit);
    }

    [Theory]
    [InlineData(20, 0.1)]
    [InlineData(30, 0.8)]
    [InlineData(21, 0.5)]
    [InlineData(1000, 0.03)]
    [InlineData(100_000_000, 0.00001)]
    [InlineData(100_000_000, 0.00000005)]
    public void Counts_of_deaths_are_binomial(int trials, double chance)
    {
        const int Draws = 400_000;
        var random = new BlockRandom(seed: 1, block: trials);
        var seen = Enumerable.Range(0, Draws).CountBy(_ => BinomialDraw.Of(random, trials, chance)).ToDictionary();
        double[] terms =
        [
            .. from count in Enumerable.Range(0, Math.Min(trials, 2000) + 1)
            let expected = Draws * Binomial.PMF(chance, trials, count)
            where expected > 10
            select Math.Pow(seen.GetValueOrDefault(count) - expected, 2) / expected,
        ];

        Assert.InRange(ChiSquared.CDF(terms.Length, terms.Sum()), 0.0001, 0.9999);
    }

    [Fact]
    public void Standard_errors_match_the_scatter_between_seeds()
    {
        var pool = new PoolSimulator(Sold(LifeOnly, Paper), 10, 0.1);
        LossTally[] tallies = [.. Enumerable.Range(0, 200).Select(seed => Tally(Losses(pool, 4000, seed)))];

        Assert.InRange(
            tallies.Select(each => each.Risk().RequiredCapital.Value).StandardDeviation()
                / tallies.Average(each => each.Risk().RequiredCapital.StandardError),
            0.85,
            1.15
        );
        Assert.InRange(
            tallies.Select(each => each.Risk().RuinProbability.Value).StandardDeviation()
                / tallies.Average(each => each.Risk().RuinProbability.StandardError),
            0.85,
            1.15
        );
    }

    private static double[] Losses(PoolSimulator pool, int paths, long seed = 1)
    {
        double[] losses = new double[paths];
        pool.Simulate(seed, 0, losses, Token);
        return losses;
    }

    private static LossTally Tally(double[] losses)
    {
        var tally = new LossTally(new Pool(lives: 1) { Paths = losses.Length, Confidence = 0.99 }, rounding: 0);
        tally.Add(losses);
        return tally;
    }

    private static double CapitalEach(int holders, double volatility) =>
        Tally(Losses(new PoolSimulator(Sold(LifeOnly, Paper), holders, volatility), 40_000))
            .Risk()
            .RequiredCapital.Value / holders;
}
