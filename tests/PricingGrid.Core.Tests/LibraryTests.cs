using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

/// <summary>What a user of the library can add, and can get wrong.</summary>
public sealed class LibraryTests
{
    private static readonly Annuity Refund = new(new Life(65), Payments.Monthly) { DeathBenefit = new CashRefund() };

    [Fact]
    public void A_death_benefit_that_the_library_does_not_know_is_refused()
    {
        Annuity annuity = Refund with { DeathBenefit = new HomeMadeBenefit() };

        RefusalException refusal = Assert.Throws<RefusalException>(() => Pricer.Price(annuity, Paper));
        Assert.Equal(("annuity.DeathBenefit", "contract.deathBenefit"), (refusal.ParameterName, refusal.Field));
        Assert.Throws<RefusalException>(() => Pricer.Value(new ContractInForce(annuity, 1), Paper));
    }

    [Fact]
    public void A_number_that_is_cast_to_an_enum_is_not_taken_for_one_of_its_names()
    {
        Action[] slips =
        [
            () => _ = Payments.Monthly with { Timing = (Timing)7 },
            () => _ = new Life(65) { Sex = (Sex)7 },
            () => _ = new DecreasingBequest(10) { Base = (BequestBase)7 },
            () => _ = Paper with { Approximation = (Approximation)7 },
            () => _ = new YieldCurve((CurveKind)7, [new(1, 0.03)]),
            () => new MortalityTable(0, [1]).With((FractionalAge)7),
            () => Ages.On(new(2026, 1, 1), new(1960, 1, 1), (AgeRule)7),
            () => Pricer.Price(new Annuity(new Life(65), new Payments((Frequency)(-1))), Paper),
        ];

        Assert.All(slips, slip => Assert.Throws<ArgumentOutOfRangeException>(slip));
    }

    [Fact]
    public void The_income_for_a_premium_allows_for_expenses_in_money()
    {
        // Under a constant force, a steady income of 1 is worth 1 / (force + interest), and 1 a year in advance 1 / (1 − exp(−that)).
        var basis = new Basis(new Exponential(0.05), Interest.Force(0.03))
        {
            Expenses = new Expenses { Upfront = 500, PerYear = 40 },
        };
        double expenses = 500 + 40 / (1 - Math.Exp(-0.08));
        Price price = Pricer.Price(new Annuity(new Life(65), Payments.Continuous), basis);

        Assert.Equal((100_000 - expenses) * 0.08, price.IncomeFor(100_000), 1e-8);
        Assert.Equal(6000 / 0.08 + expenses, price.PremiumFor(6000), 1e-7);
        Assert.True(double.IsNaN(price.IncomeFor(expenses / 2)));
    }

    [Fact]
    public void The_income_for_a_premium_solves_the_equation_for_that_premium_whatever_size_was_priced() =>
        ForEach(
            50_000,
            300,
            (drawn, _, _) =>
            {
                Basis basis = drawn.Basis with
                {
                    Expenses = new Expenses { Upfront = 300, PerYear = 50 },
                };
                double price = 100_000 / Pricer.Price(drawn.Annuity, basis).IncomeFor(100_000);

                Near(
                    price,
                    new SlowPricer(drawn with { Basis = basis, Amount = Amount.Premium(100_000) }).RightSide(price),
                    1e-10 * price
                );
            },
            PensionCase.Draw
        );

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_shift_that_is_not_a_finite_number_is_refused_on_every_kind_of_interest(double shift)
    {
        Interest[] kinds =
        [
            Interest.Force(0.03),
            new YieldCurve(CurveKind.ZeroForce, [new(1, 0.03)]),
            Interest.Segments(0.03, 0.04, 0.05),
            Interest.FromDiscountFunction(t => Math.Exp(-0.03 * t)),
        ];

        Assert.All(kinds, interest =>
            Assert.Throws<ArgumentOutOfRangeException>(nameof(shift), () => interest.Shifted(shift))
        );
    }

    [Fact]
    public void Each_parameter_of_Heligman_and_Pollard_is_checked_by_name()
    {
        var good = new HeligmanPollard(0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1);
        (string Name, HeligmanPollard Law)[] slips =
        [
            ("A", good with { A = -1 }),
            ("B", good with { B = double.NaN }),
            ("C", good with { C = 2 }),
            ("D", good with { D = 2 }),
            ("E", good with { E = -1 }),
            ("F", good with { F = 0 }),
            ("G", good with { G = 5 }),
            ("H", good with { H = 0.5 }),
        ];

        Assert.All(slips, slip => Assert.Throws<ArgumentOutOfRangeException>(slip.Name, () => slip.Law.ToTable(110)));
    }

    [Theory]
    [InlineData(0.035)]
    [InlineData(0.036)]
    [InlineData(0.04)]
    public void Ageing_that_is_thousands_of_years_away_ends_the_quote_and_the_reserves_alike(double force)
    {
        var annuity = new Annuity(new Life(65), Payments.Annual with { Escalation = Escalation.Compound(0.04) });
        var basis = new Basis(new Makeham(a: 0.0045, b: 5e-324, c: 1.12), Interest.Force(force));
        double Ageing(int t) => Math.Exp(Math.Log(5e-324) + (65 + t) * Math.Log(1.12)) / Math.Log(1.12);
        double expected = Enumerable
            .Range(1, 7000)
            .Sum(t => Math.Exp((t - 1) * Math.Log(1.04) - (force + 0.0045) * t - Ageing(t)));

        Assert.Equal(1, Pricer.Price(annuity, basis).Value / expected, 1e-10);
        Assert.Equal(1, ReserveProjection.Of(Sold(annuity, basis), Token)[0].Reserve / expected, 1e-10);
    }

    [Fact]
    public void A_loss_probability_says_that_it_leaves_expenses_out()
    {
        Basis costly = Paper with { Expenses = new Expenses { PremiumShare = 0.03 } };

        Assert.Contains("lossProbability", Assert.Single(ValueDistribution.Of(Sold(Refund, costly), Token).Warnings));
        Assert.Empty(ValueDistribution.Of(Sold(Refund, Paper), Token).Warnings);
    }

    [Fact]
    public void De_Moivres_law_as_a_survival_function_has_its_closed_forms()
    {
        // Deaths are uniform over the 35 years to age 100.
        const double Force = 0.03;
        var basis = new Basis(Mortality.FromSurvivalFunction(age => Math.Max(0, 100 - age)), Interest.Force(Force));
        var annuity = new Annuity(new Life(65), Payments.Continuous);
        double assurance = (1 - Math.Exp(-35 * Force)) / (35 * Force);

        Assert.Equal((1 - assurance) / Force, Pricer.Price(annuity, basis).Value, 1e-11);
        Assert.Equal(
            assurance,
            Pricer.Price(annuity with { DeathBenefit = new LumpSum(1) }, basis).DeathBenefitValue,
            1e-11
        );
        Assert.Equal(17.5, ValueDistribution.Of(Sold(annuity, basis), Token).LifeExpectancy!.Value, 1e-10);
    }

    [Fact]
    public void A_users_own_law_and_curve_give_the_slow_price_and_the_built_in_figures() =>
        ForEach(
            52_000,
            40,
            (drawn, _, _) =>
            {
                static double Discount(double t) => Math.Exp(-0.04 * t + 0.05 * (1 - Math.Exp(-t / 3)));
                static SlowLife Slow(Life life) =>
                    SlowLife.OnLaw(0, life.MortalityMultiplier * Math.Exp((life.Age - 88) / 10) / 10, 0.1);
                Annuity annuity = drawn.Annuity.WithLives(life => life with { MortalityClass = null });
                var own = new Basis(
                    Mortality.FromSurvivalFunction(age => Math.Exp(-Math.Exp((age - 88) / 10))),
                    Interest.FromDiscountFunction(Discount)
                );
                var slow = new SlowPricer(
                    new Case(
                        annuity,
                        own,
                        Amount.Income(6000),
                        Slow(annuity.Annuitant),
                        annuity.Joint is { } joint ? Slow(joint.Partner) : null,
                        Discount,
                        []
                    )
                );

                Sensitivities found = Pricer.Sensitivities(annuity, own, Amount.Income(6000), Token)!;
                Sensitivities builtIn = Pricer.Sensitivities(
                    annuity,
                    own with
                    {
                        Mortality = new Gompertz(88, 10),
                    },
                    Amount.Income(6000),
                    Token
                )!;
                double reserve = ReserveProjection
                    .Of(PricedContract.AtPrice(annuity, own, found.Price.Value, Amount.Income(6000)), Token)[0]
                    .Reserve;

                bool paysAtMomentOfDeath =
                    annuity.Payments is { Frequency: Frequency.Continuous } or { Proportion: true };
                double tolerance = (paysAtMomentOfDeath ? 1e-7 : 1e-11) * found.Price.Value;
                Near(found.Price.Value, slow.RightSide(found.Price.Value), tolerance, "price");
                Near(found.Price.Value, reserve / 6000, 3 * tolerance, "reserve");
                Near(builtIn.MortalitySensitivity, found.MortalitySensitivity, 1e-9, "mortality");
                Near(builtIn.AgeSensitivity!.Value, found.AgeSensitivity!.Value, 1e-6, "age");
            },
            PensionCase.Draw
        );

    [Fact]
    public void A_function_that_is_no_survival_or_discount_function_is_refused()
    {
        Assert.Contains(
            "must not rise",
            Assert
                .Throws<RefusalException>(() =>
                    Pricer.Price(Refund, Paper with { Mortality = Mortality.FromSurvivalFunction(age => age) })
                )
                .Message
        );
        Assert.Throws<RefusalException>(() =>
            Pricer.Price(
                Refund,
                Paper with
                {
                    Mortality = Mortality.FromSurvivalFunction(age => age > 70 ? double.NaN : 1),
                }
            )
        );
        Assert.Throws<RefusalException>(() => Interest.FromDiscountFunction(t => 1 - t / 10));
    }

    [Fact]
    public void A_users_law_may_itself_call_the_pricer()
    {
        Mortality nested = Mortality.FromSurvivalFunction(age =>
            Pricer.Price(Refund with { }, Paper).Value * Math.Exp(-Math.Exp((age - 90) / 10))
        );
        Annuity annual = Refund with { Payments = Payments.Annual };

        Assert.Equal(
            Pricer.Price(annual, Paper).Value,
            Pricer.Price(annual, Paper with { Mortality = nested }).Value,
            1e-11
        );
    }

    private sealed record HomeMadeBenefit : DeathBenefit
    {
        public HomeMadeBenefit()
            : base(new CashRefund()) { }
    }
}
