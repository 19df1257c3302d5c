using System.Runtime.Intrinsics;
using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class RiskMarginTests
{
    [Fact]
    public void The_first_best_estimate_is_the_unloaded_value_and_every_figure_is_finite() =>
        ForEach(8000, 1500, (_, price, contract) =>
        {
            RiskMargin found = RiskMargin.Of(contract, new CapitalRules(), Token);
            double value = contract.Income * (price.IncomeValue + price.DeathBenefitValue);

            Near(value, found.Years[0].BestEstimate, 1e-9 * value + 1e-14 * contract.Income);
            Assert.True(
                double.IsFinite(
                    found.Margin.Bundled
                        + found.Margin.UnbundledDiversified
                        + found.Years.Sum(year => year.BestEstimate + year.Capital.UnbundledDiversified)
                )
            );
        });

    [Fact]
    public void Capital_is_the_brute_force_rise_in_value_when_mortality_changes_from_that_year_on() =>
        ForEach(10_000, 300, (drawn, price, contract) =>
        {
            var years = RiskMargin.Of(contract, new CapitalRules(), Token).Years;
            int t = Math.Min((int)(price.Value * 1e6 % 25), years.Count - 1);
            Mortality mortality = drawn.Basis.Mortality;
            SkipCaseIf(
                years.Count > 200
                    || contract.Lifetimes.Any(life => life.Length > 1)
                    || new[] { drawn.Annuity.Annuitant, drawn.Annuity.Joint?.Partner }
                        .OfType<Life>()
                        .Any(life => life.MortalityMultiplier > 80 || mortality.Survival(Scaled(life, 1.15), t) < 1e-12)
            );

            Liability Value(double factor) =>
                SlowValue(
                    drawn,
                    price.Value,
                    Spliced(drawn.Annuitant, mortality, Scaled(drawn.Annuity.Annuitant, factor), t),
                    drawn.Partner is null
                        ? null
                        : Spliced(drawn.Partner, mortality, Scaled(drawn.Annuity.Joint!.Partner, factor), t)
                );
            (Liability best, Liability longer, Liability shorter) = (
                SlowValue(drawn, price.Value, drawn.Annuitant, drawn.Partner),
                Value(0.8),
                Value(1.15)
            );
            double unit = drawn.Discount(t) / contract.Income,
                tolerance = 1e-9 * longer.Total + 1e-13;

            Near(Math.Max(0, longer.Total - best.Total), unit * years[t].Capital.Bundled, tolerance, $"bundled at {t}");
            Near(
                Math.Max(0, longer.Income - best.Income),
                unit * years[t].Capital.IncomeOnly,
                tolerance,
                $"income at {t}"
            );
            Near(
                Math.Max(0, shorter.DeathBenefit - best.DeathBenefit),
                unit * years[t].Capital.DeathBenefitOnly,
                tolerance,
                $"death benefit at {t}"
            );
        });

    [Fact]
    public void The_best_estimate_is_the_value_of_the_cash_flows_still_to_come() =>
        ForEach(12_000, 600, (drawn, _, contract) =>
        {
            IReadOnlyList<ReserveYear> flows = ReserveProjection.Of(contract, Token);
            var years = RiskMargin.Of(contract, new CapitalRules(), Token).Years;
            double left = flows[0].Reserve;
            for (int t = 0; t < Math.Min(years.Count, flows.Count); left -= flows[t++].PresentValue)
                Near(
                    left,
                    drawn.Discount(t) * years[t].BestEstimate,
                    1e-9 * flows[0].Reserve + 1e-14 * contract.Income,
                    $"year {t}"
                );
        });

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.96, 0.5)]
    public void Under_a_constant_force_the_margin_is_a_geometric_sum(double decay, double floor)
    {
        const double Force = 0.05,
            Rate = 0.03;
        PricedContract contract = Sold(
            new Annuity(new Life(65), Payments.Continuous),
            new Basis(new Exponential(Force), Interest.Force(Rate))
        );
        double rise = 1 / (0.8 * Force + Rate) - 1 / (Force + Rate);

        double expected =
            0.06
            * Enumerable
                .Range(0, 1000)
                .Sum(t => Math.Max(Math.Pow(decay, t), floor) * Math.Exp(-Rate * (t + 1) - Force * t) * rise);
        Assert.Equal(
            expected,
            RiskMargin.Of(contract, new CapitalRules { Decay = decay, DecayFloor = floor }, Token).Margin.Bundled,
            1e-11
        );
    }

    [Fact]
    public void A_unisex_life_needs_the_weighted_capital_of_a_man_and_a_woman()
    {
        Mortality male = new Gompertz(84, 11),
            female = new Gompertz(93, 8);
        double Margin(Mortality mortality) =>
            RiskMargin
                .Of(
                    Sold(new Annuity(new Life(65), Payments.Monthly), new Basis(mortality, Paper.Interest)),
                    new CapitalRules(),
                    Token
                )
                .Margin.Bundled;

        Assert.Equal(0.3 * Margin(male) + 0.7 * Margin(female), Margin(new UnisexMix(male, female, 0.3)), 1e-11);
    }

    [Fact]
    public void Those_who_outlive_a_rate_that_the_shock_would_cap_at_1_still_need_capital()
    {
        // A tenth reach year 1, where 2 is left on death, a year later. The rate is then 0.5 or 0.575, and cover ends with that year.
        var annuity = new Annuity(new Life(100), Payments.Annual with { TermYears = 2 })
        {
            DeathBenefit = new CashRefund(),
        };
        var contract = PricedContract.AtPrice(
            annuity,
            new Basis(new MortalityTable(100, [0.9, 0.5, 1]), Interest.Force(0)),
            price: 3
        );

        Assert.Equal(
            0.1 * 0.075 * 2,
            RiskMargin.Of(contract, new CapitalRules(), Token).Years[1].Capital.DeathBenefitOnly,
            1e-14
        );
    }

    [Theory]
    [InlineData(Frequency.Continuous, 0.0001, 0)]
    [InlineData(Frequency.Monthly, 0.0001, 0)]
    [InlineData(Frequency.Semiannual, -0.12, -0.14)]
    public void Instalments_that_outlast_everyone_by_centuries_are_all_in_the_best_estimate(
        Frequency frequency,
        double rate,
        double escalation
    )
    {
        var annuity = new Annuity(
            new Life(65),
            new Payments(frequency) { DeferralYears = 0.3, Escalation = Escalation.Compound(escalation) }
        )
        {
            DeathBenefit = new InstalmentRefund(),
        };
        PricedContract contract = Sold(annuity, Paper with { Interest = Interest.Force(rate), Loading = 0.1 });

        Assert.True(contract.InstalmentsEnd > 1000);
        Assert.Equal(
            1,
            1.1 * RiskMargin.Of(contract, new CapitalRules(), Token).Years[0].BestEstimate / contract.Price,
            1e-9
        );
    }

    private static Life Scaled(Life life, double factor) =>
        life with
        {
            MortalityMultiplier = life.MortalityMultiplier * factor,
        };

    /// <summary>A life as it was until a time, and as the shocked one from then on.</summary>
    private static SlowLife Spliced(SlowLife life, Mortality mortality, Life shocked, int from)
    {
        double scale = life.Survival(from) / mortality.Survival(shocked, from);
        SurvivalCurve curve = mortality.CurveFor(new InsuredLife(shocked));
        double Density(double time) => -scale * curve.SlopeAt(Variable.Time, Vector512.Create(time))[0];

        return life with
        {
            Survival = t => t <= from ? life.Survival(t) : scale * mortality.Survival(shocked, t),
            Density = t => t <= from ? life.Density(t) : Density(t),
        };
    }
}
