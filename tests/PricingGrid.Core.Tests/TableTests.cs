namespace PricingGrid.Core.Tests;

/// <summary>Tables small enough to work by hand. Most of these are faults that other libraries have shipped.</summary>
public sealed class TableTests
{
    // Of 1 alive at 100, 0.8 reach 101 and 0.4 reach 102, within which year all die.
    private static readonly MortalityTable Short = new(firstAge: 100, [0.2, 0.5, 1]);
    private static readonly Basis NoInterest = new(Short, Interest.Force(0));
    private static readonly Payments YearlyDue = Payments.Annual with { Timing = Timing.Advance };

    [Fact]
    public void A_last_survivor_annuity_pays_in_the_younger_lifes_last_year()
    {
        var couple = new Annuity(new Life(101), YearlyDue) { Joint = new Joint(new Life(100)) };

        Assert.Equal(1 + (1 - 0.5 * 0.2) + 0.4, Pricer.Price(couple, NoInterest).Value, 1e-14);
    }

    [Theory]
    [InlineData(Frequency.Annual, FractionalAge.Uniform)]
    [InlineData(Frequency.Monthly, FractionalAge.ConstantForce)]
    [InlineData(Frequency.Continuous, FractionalAge.Uniform)]
    [InlineData(Frequency.Continuous, FractionalAge.ConstantForce)]
    public void One_paid_on_death_at_no_interest_is_worth_one_with_the_final_years_deaths(
        Frequency frequency,
        FractionalAge rule
    )
    {
        // Every death gets the premium less the income received, so the two together are the premium.
        var refund = new Annuity(new Life(100.3), new Payments(frequency)) { DeathBenefit = new CashRefund() };
        var endsBelowOne = new Basis(new MortalityTable(100, [0.2, 0.5]).With(rule), Interest.Force(0));

        Assert.Equal(1, Pricer.Value(refund, endsBelowOne, price: 50) / 50, 1e-13);
        Assert.Contains("102", Assert.Single(Pricer.Warnings(refund, endsBelowOne)));
    }

    [Theory]
    [InlineData(Timing.Advance, 78)]
    [InlineData(Timing.Arrears, 66)]
    public void A_deferred_monthly_annuity_starts_in_the_right_month(Timing timing, double twelfths)
    {
        var deferred = new Annuity(new Life(100), Payments.Monthly with { DeferralYears = 2, Timing = timing });

        Assert.Equal(0.4 * twelfths / 144, Pricer.Price(deferred, NoInterest).Value, 1e-14);
    }

    [Fact]
    public void Escalation_keeps_the_mortality_multiplier()
    {
        var impaired = new Annuity(
            new Life(100) { MortalityMultiplier = 1.5 },
            YearlyDue with
            {
                Escalation = Escalation.Compound(0.1),
            }
        );

        Assert.Equal(1 + 1.1 * 0.7 + 1.21 * 0.7 * 0.25, Pricer.Price(impaired, NoInterest).Value, 1e-14);
    }

    [Fact]
    public void At_no_interest_the_price_is_the_expectation_of_life_and_its_sensitivities_are_numbers()
    {
        Sensitivities found = Pricer.Sensitivities(
            new Annuity(new Life(100), Payments.Continuous),
            NoInterest,
            cancellation: TestContext.Current.CancellationToken
        )!;

        // Deaths are uniform within each year, and the duration is half the mean square of the lifetime over its mean.
        Assert.Equal(0.9 + 0.6 + 0.2, found.Price.Value, 1e-14);
        Assert.Equal((0.2 * 1 + 0.4 * 7 + 0.4 * 19) / 3 / 2 / 1.7, found.Duration, 1e-13);
    }

    [Theory]
    [InlineData("2025-02-27", AgeRule.Exact, 64 + 364.0 / 365)]
    [InlineData("2025-02-28", AgeRule.Exact, 65)]
    [InlineData("2028-02-28", AgeRule.Exact, 67 + 365.0 / 366)]
    [InlineData("2028-02-29", AgeRule.LastBirthday, 68)]
    [InlineData("2025-08-28", AgeRule.NearestBirthday, 65)]
    [InlineData("2025-08-29", AgeRule.NearestBirthday, 66)]
    public void A_birthday_on_29_February_falls_on_the_28th_in_other_years(string date, AgeRule rule, double age) =>
        Assert.Equal(age, Ages.On(DateOnly.Parse(date), new DateOnly(1960, 2, 29), rule), 1e-13);

    [Theory]
    [InlineData(99.9)]
    [InlineData(103)]
    public void An_age_outside_the_table_is_refused_with_the_ages_that_it_has(double age)
    {
        var refusal = Assert.Throws<RefusalException>(() =>
            Pricer.Price(new Annuity(new Life(age), YearlyDue), NoInterest)
        );

        Assert.Equal("contract.annuitant.age", refusal.Field);
        Assert.Contains("100 to 102", refusal.Message);
    }

    [Fact]
    public void A_select_table_is_entered_in_its_first_duration_and_left_for_the_attained_age()
    {
        var table = new MortalityTable(
            60,
            [0.1, 0.2, 0.3, 0.4, 0.5, 1],
            new Dictionary<int, IReadOnlyList<double>>
            {
                [60] = [0.01, 0.02],
                [61] = [0.03, 0.04],
                [63] = [0.05, 0.06],
            }
        );

        Assert.Equal(0.99 * 0.98 * 0.7, table.Survival(new Life(60), 3), 1e-15);
        Assert.Equal(0.97 * 0.96 * 0.6, table.Survival(new Life(61), 3), 1e-15);
        Assert.Equal(0.75 * 0.99 + 0.25 * 0.97, table.Survival(new Life(60.25), 1), 1e-15);
        Assert.Contains(
            "60 to 61, 63 to 65",
            Assert.Throws<RefusalException>(() => table.Survival(new Life(62), 1)).Message
        );
        Assert.Contains(
            "ultimate",
            Assert.Single(Pricer.Warnings(new Annuity(new Life(64), YearlyDue), NoInterest with { Mortality = table }))
        );
    }

    [Fact]
    public void Improvement_follows_the_lifes_own_calendar_years_and_the_scales_edges_persist()
    {
        var scale = new ImprovementScale(
            firstAge: 100,
            firstYear: 2021,
            [
                [0.1, 0.2],
            ]
        );

        MortalityTable improved = Short.With(new Improvement(scale, baseYear: 2020, valuationYear: 2022));

        Assert.Equal((1 - 0.2 * 0.9 * 0.8) * (1 - 0.5 * 0.9 * 0.8 * 0.8), improved.Survival(new Life(100), 2), 1e-15);
        Assert.Equal(0, improved.Survival(new Life(100), 3));
    }

    [Fact]
    public void An_improved_rate_is_rounded_once_with_halves_up_before_the_multiplier()
    {
        // 0.00015 × 0.99 is 0.0001485.
        MortalityTable table = new MortalityTable(60, [0.00015, 1]).With(
            new Improvement(new ImprovementScale(60, [0.01]), 2012, 2013, roundTo: 1e-6)
        );

        Assert.Equal(1 - 2 * 0.000149, table.Survival(new Life(60) { MortalityMultiplier = 2 }, 1), 1e-15);
    }

    [Theory]
    [InlineData(0, 2185.04)]
    [InlineData(0.01, 1923.61)]
    [InlineData(0.02, 1706.88)]
    [InlineData(0.03, 1525.74)]
    public void Heligman_and_Pollards_table_gives_the_price_of_Pitaccos_table_2_3(double rate, double premium)
    {
        MortalityTable table = new HeligmanPollard(
            0.00054,
            0.017,
            0.101,
            0.00014,
            10.72,
            18.67,
            2.00532e-6,
            1.13025
        ).ToTable(limitAge: 110);

        Assert.Equal(
            premium,
            Pricer
                .Price(new Annuity(new Life(65), Payments.Annual), new Basis(table, Interest.Effective(rate)))
                .PremiumFor(100),
            0.25
        );
    }
}
