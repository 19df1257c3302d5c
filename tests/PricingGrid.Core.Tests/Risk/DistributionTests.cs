using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class DistributionTests
{
    [Fact]
    public void The_mean_is_the_unloaded_value_and_the_percentiles_rise() =>
        ForEach(14_000, 400, (_, price, contract) =>
        {
            var found = ValueDistribution.Of(contract, Token);
            double value = contract.Income * (price.IncomeValue + price.DeathBenefitValue);

            Near(value, found.Mean, 1e-9 * value + 1e-14 * contract.Income);
            Assert.All(found.Percentiles.Zip(found.Percentiles.Skip(1)), pair =>
                Assert.True(pair.First.Value <= pair.Second.Value + 1e-9 * value)
            );
            Assert.InRange(found.LossProbability, 0, 1);
        });

    [Fact]
    public void Under_a_constant_force_every_figure_has_a_closed_form()
    {
        const double Force = 0.05,
            Rate = 0.03;
        var found = ValueDistribution.Of(
            Sold(
                new Annuity(new Life(65), Payments.Continuous),
                new Basis(new Exponential(Force), Interest.Force(Rate))
            ),
            Token
        );

        Assert.Equal(
            Math.Sqrt(Force / (Force + 2 * Rate) - Math.Pow(Force / (Force + Rate), 2)) / Rate,
            found.StandardDeviation!.Value,
            1e-10
        );
        Assert.Equal(Math.Pow(Force / (Force + Rate), Force / Rate), found.LossProbability, 1e-10);
        Assert.Equal(1 / Force, found.LifeExpectancy!.Value, 1e-10);
        Assert.All(found.Percentiles, each =>
            Assert.Equal((1 - Math.Pow(1 - each.Level, Rate / Force)) / Rate, each.Value, 1e-8)
        );
    }

    [Fact]
    public void Half_an_income_to_either_survivor_is_a_gamma_variable_under_a_constant_force_and_no_interest()
    {
        // The value is the mean of two independent exponential lifetimes.
        const double Force = 0.08;
        var annuity = new Annuity(new Life(65), Payments.Continuous)
        {
            Joint = new Joint(new Life(60)) { AnnuitantShare = 0.5, PartnerShare = 0.5 },
        };
        var found = ValueDistribution.Of(Sold(annuity, new Basis(new Exponential(Force), Interest.Force(0))), Token);

        Assert.Equal(Math.Sqrt(0.5) / Force, found.StandardDeviation!.Value, 1e-9);
        Assert.Equal(1.5 / Force, found.LifeExpectancy!.Value, 1e-9);
        Assert.All(found.Percentiles, each =>
            Assert.Equal(1 - each.Level, Math.Exp(-2 * Force * each.Value) * (1 + 2 * Force * each.Value), 1e-9)
        );
    }

    [Fact]
    public void A_variance_that_is_infinite_is_absent_though_the_mean_exists()
    {
        var found = ValueDistribution.Of(
            Sold(
                new Annuity(new Life(65), Payments.Continuous),
                new Basis(new Exponential(0.05), Interest.Force(-0.03))
            ),
            Token
        );

        Assert.Null(found.StandardDeviation);
        Assert.Equal(50, found.Mean, 1e-9);
    }

    [Theory]
    [InlineData(0.03, 1, 0)]
    [InlineData(0.03, 0.6, 2.5)]
    [InlineData(-0.02, 0.7, 0)]
    public void Two_lives_with_reduced_shares_and_a_refund_match_a_list_of_every_pair_of_deaths(
        double rate,
        double refunded,
        double deferral
    )
    {
        var annuity = new Annuity(new Life(85), Payments.Annual with { DeferralYears = deferral })
        {
            Joint = new Joint(new Life(80)) { AnnuitantShare = 0.8, PartnerShare = 0.3 },
            DeathBenefit = new CashRefund { Share = refunded },
        };
        SlowLife annuitant = SlowLife.OnLaw(0, Math.Exp(-0.5) / 10, 0.1),
            partner = SlowLife.OnLaw(0, Math.Exp(-1) / 10, 0.1);
        var drawn = new Case(
            annuity,
            Paper with
            {
                Interest = Interest.Force(rate),
            },
            default,
            annuitant,
            partner,
            t => Math.Exp(-rate * t),
            []
        );
        PricedContract contract = Sold(annuity, drawn.Basis);
        IEnumerable<(double Time, double Chance)> Deaths(SlowLife life) =>
            Enumerable
                .Range(0, 96)
                .Select(half => (half / 2.0 + 0.25, life.Survival(half / 2.0) - life.Survival(half / 2.0 + 0.5)));
        (double Value, double Chance)[] pairs =
        [
            .. (
                from first in Deaths(annuitant)
                from second in Deaths(partner)
                where first.Chance * second.Chance > 1e-16
                select (
                    SlowValue(drawn, contract.Price, DyingAt(first.Time), DyingAt(second.Time)).Total,
                    first.Chance * second.Chance
                )
            ).Order(),
        ];

        var found = ValueDistribution.Of(contract, Token);
        double Percentile(double level) => pairs.First(pair => (level -= pair.Chance) <= 0).Value;

        Assert.Equal(
            Math.Sqrt(pairs.Sum(pair => pair.Chance * Math.Pow(pair.Value - found.Mean, 2))),
            found.StandardDeviation!.Value,
            1e-9
        );
        Assert.Equal(
            pairs.Where(pair => pair.Value > contract.Price).Sum(pair => pair.Chance),
            found.LossProbability,
            1e-10
        );
        Assert.All(found.Percentiles, each => Assert.Equal(Percentile(each.Level), each.Value, 1e-9));
    }
}
