namespace PricingGrid.Core.Tests;

public sealed class MultiStateTests
{
    private static readonly Gompertz Law = new(modalAge: 90, dispersion: 10);
    private static readonly Interest Flat = Interest.Force(0.03);
    private static readonly Interest Curve = new YieldCurve(
        CurveKind.ZeroForce,
        [new(1, -0.01), new(5, 0.03), new(20, 0.045)]
    );

    private readonly Random random = new(20);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Two_states_give_the_life_annuity_and_the_assurance()
    {
        for (int i = 0; i < 100; i++)
        {
            var life = new Life(Draw(0, 110));
            var law = new Gompertz(Draw(75, 130), Draw(3, 30), constantForce: Draw(0, 0.05));
            double force = Draw(-0.05, 0.2);
            double annuity = Pricer.Price(new(life, Payments.Continuous), new(law, Interest.Force(force))).Value;

            MultiStateValuation valuation = AliveOrDead(life, law).Value(Interest.Force(force), loading: 0.1, Token);

            AssertClose(annuity, valuation.IncomeValues[0]);
            AssertClose(1 - force * annuity, valuation.LumpSumValue);
            AssertClose(1.1 * (annuity + 1 - force * annuity), valuation.Premium);
            Assert.All(valuation.Probabilities.Index(), year =>
                AssertClose(law.Survival(life, year.Index), year.Item[0])
            );
        }
    }

    [Theory, InlineData(65, 62.5, 1, 0.6), InlineData(30.2, 95, 0.5, 1), InlineData(110, 3, 0, 0.25)]
    public void Four_states_give_the_joint_annuity(
        double age,
        double partnerAge,
        double annuitantShare,
        double partnerShare
    )
    {
        var joint = new Joint(new Life(partnerAge)) { AnnuitantShare = annuitantShare, PartnerShare = partnerShare };
        var annuity = new Annuity(new Life(age), Payments.Continuous) { Joint = joint };
        var model = new MultiStateModel([annuity.Annuitant, joint.Partner], ["both", "first", "second", "neither"])
        {
            Transitions =
            [
                new("both", "second", Law),
                new("both", "first", Law) { LifeIndex = 1 },
                new("first", "neither", Law),
                new("second", "neither", Law) { LifeIndex = 1 },
            ],
            Incomes = [new("both", 1), new("first", annuitantShare), new("second", partnerShare)],
        };

        AssertClose(Pricer.Price(annuity, new(Law, Curve)).Value, model.Value(Curve, cancellation: Token).Premium);
    }

    [Fact]
    public void Models_with_recoveries_windows_and_waiting_periods_agree_with_a_slow_calculation()
    {
        for (int i = 0; i < 12; i++)
        {
            MultiStateModel model = DrawModel(() => new Gompertz(Draw(75, 110), Draw(7, 20), Draw(0, 0.6))) with
            {
                TermYears = 20.5,
            };
            var slow = new SlowStateModel(model, Curve);

            MultiStateValuation valuation = model.Value(Curve, cancellation: Token);

            Assert.Equal(21, valuation.Probabilities.Count);
            AssertClose(slow.LumpSumValue(), valuation.LumpSumValue);
            Assert.All(model.Incomes.Zip(valuation.IncomeValues), each =>
                AssertClose(slow.ValueOf(each.First), each.Second)
            );
            foreach ((int year, IReadOnlyList<double> chances) in valuation.Probabilities.Index())
                Assert.All(slow.ChancesIn(year).Zip(chances), each => AssertClose(each.First, each.Second));
        }
    }

    [Fact]
    public void However_large_the_forces_the_probabilities_sum_to_1_and_none_is_negative_for_120_years()
    {
        for (int i = 0; i < 60; i++)
        {
            MultiStateModel model = DrawModel(() =>
                new Gompertz(Draw(40, 130), Draw(1, 12), Draw(0, 2)).WithMultiplier(Draw(0.01, 100))
            );
            model = model with
            {
                Transitions =
                [
                    .. model.Transitions,
                    .. model.States.SkipLast(1).Select(state => new Transition(state, model.States[^1], Law)),
                ],
            };

            MultiStateValuation valuation = (model with { TermYears = 120 }).Value(Flat, cancellation: Token);

            Assert.Equal(121, valuation.Probabilities.Count);
            Assert.All(valuation.Probabilities, chances => Assert.Equal(1, chances.Sum(), 1e-9));
            Assert.All(valuation.Probabilities, chances => Assert.InRange(chances.Min(), 0, 1));
        }
    }

    [Fact]
    public void States_that_swap_at_enormous_forces_keep_their_proportions_and_their_slow_exit()
    {
        // The model is in the second state a quarter of the time, and so dies at a quarter of its force of 0.2.
        var fast = new Gompertz(modalAge: 40, dispersion: 2);
        var model = new MultiStateModel([new Life(100)], ["first", "second", "dead"])
        {
            Transitions =
            [
                new("first", "second", fast),
                new("second", "first", fast.WithMultiplier(3)),
                new("second", "dead", new Exponential(0.2)),
            ],
            Incomes = [new("first", 1)],
        };

        AssertClose(0.75 / 0.08, model.Value(Flat, cancellation: Token).Premium);
    }

    [Fact]
    public void Forces_that_act_at_once_still_share_the_exits_in_their_own_proportions()
    {
        // At 130 this law's force is exp(90).
        var instant = new Gompertz(modalAge: 40, dispersion: 1);
        var model = new MultiStateModel([new Life(130)], ["start", "rare", "common"])
        {
            Transitions =
            [
                new("start", "rare", instant) { LumpSum = 1 },
                new("start", "common", instant.WithMultiplier(3)),
            ],
            Incomes = [new("common", 1)],
        };

        MultiStateValuation valuation = model.Value(Flat, cancellation: Token);

        AssertClose(0.25, valuation.LumpSumValue);
        AssertClose(0.75 / 0.03, valuation.IncomeValues[0]);
    }

    [Theory, InlineData(0.03, 0), InlineData(0, 0.5), InlineData(-0.008, 7), InlineData(0.03, 60)]
    public void Sickness_with_recovery_on_constant_forces_has_its_closed_form(double force, double waitingYears)
    {
        const double Sickness = 0.1;
        const double Recovery = 0.4;
        const double Death = 0.01;
        var model = new MultiStateModel([new Life(30)], ["healthy", "sick", "dead"])
        {
            Transitions =
            [
                new("healthy", "sick", new Exponential(Sickness)),
                new("sick", "healthy", new Exponential(Recovery)),
                new("healthy", "dead", new Exponential(Death)),
                new("sick", "dead", new Exponential(Death)),
            ],
            Incomes = [new("sick", 1) { WaitingYears = waitingYears }],
            PremiumStates = ["healthy", "sick", "healthy"],
        };

        MultiStateValuation valuation = model.Value(Interest.Force(force), cancellation: Token);

        double decay = force + Death;
        double whileSick = Sickness / (decay * (decay + Sickness + Recovery));
        double premium = whileSick * Math.Exp(-(decay + Recovery) * waitingYears);
        Assert.Equal(1, valuation.Premium / premium, 1e-7);
        Assert.Equal(1, valuation.AnnualPremium!.Value / (premium * (1 - Math.Exp(-decay))), 1e-7);
    }

    [Theory, InlineData(null, 3, 3), InlineData(2.0, 5, 2), InlineData(2.5, null, 3), InlineData(null, 130, 130)]
    public void Premiums_are_paid_in_advance_within_their_years_and_before_the_term(
        double? term,
        int? years,
        int payments
    )
    {
        MultiStateModel model = AliveOrDead(new Life(40), new Exponential(0.01)) with
        {
            TermYears = term,
            PremiumYears = years,
            PremiumStates = years is null ? ["alive"] : [],
        };

        MultiStateValuation valuation = model.Value(Flat, cancellation: Token);

        AssertClose(
            Enumerable.Range(0, payments).Sum(year => Math.Exp(-0.04 * year)),
            valuation.Premium / valuation.AnnualPremium!.Value
        );
    }

    [Theory]
    [InlineData(60.5, null)] // half a year at 10%, a year at 50%, and then 20% for ever
    [InlineData(59.5, 60.0)] // the table starts where the force does
    [InlineData(63.25, null)] // at the table's rate of 1
    [InlineData(90, null)] // long past its end
    public void A_table_has_a_constant_force_in_each_year_and_its_last_rate_below_1_persists(
        double age,
        double? fromAge
    )
    {
        var table = new MortalityTable(firstAge: 60, [0.1, 0.5, 0.2, 1]);
        var model = new MultiStateModel([new Life(age)], ["alive", "dead"])
        {
            Transitions = [new("alive", "dead", table) { FromAge = fromAge }],
        };
        double RateAt(double attained) =>
            attained < 60 ? 0
            : attained < 61 ? 0.1
            : attained < 62 ? 0.5
            : 0.2;
        double Survival(int years) =>
            Enumerable
                .Range(0, 4 * years)
                .Aggregate(1.0, (alive, quarter) => alive * Math.Pow(1 - RateAt(age + quarter / 4.0), 0.25));

        MultiStateValuation valuation = model.Value(Flat, cancellation: Token);

        Assert.All(valuation.Probabilities.Index(), year => AssertClose(Survival(year.Index), year.Item[0]));
    }

    [Fact]
    public void A_select_table_gives_the_survival_of_a_quote_at_each_anniversary()
    {
        var select = new Dictionary<int, IReadOnlyList<double>> { [60] = [0.01, 0.05], [61] = [0.03, 0.2] };
        var table = new MortalityTable(firstAge: 60, Enumerable.Range(1, 9).Select(year => year / 10.0), select);
        var life = new Life(60.3);

        MultiStateValuation valuation = AliveOrDead(life, table).Value(Flat, cancellation: Token);

        Assert.All(Enumerable.Range(0, 8), year =>
            AssertClose(table.Survival(life, year), valuation.Probabilities[year][0])
        );
    }

    [Fact]
    public void A_law_of_ones_own_serves_as_a_force_up_to_its_last_age()
    {
        // De Moivre: deaths are uniform over the 39.5 years that are left.
        var uniform = Mortality.FromSurvivalFunction(age => Math.Max(0, 1 - age / 100));
        MultiStateModel model = AliveOrDead(new Life(60.5), uniform) with
        {
            Incomes = [new("alive", 1) { WaitingYears = 2 }],
        };

        MultiStateValuation valuation = model.Value(Interest.Force(0), cancellation: Token);

        AssertClose(37.5 * 37.5 / 2 / 39.5, valuation.IncomeValues[0]);
        AssertClose(1, valuation.LumpSumValue);
    }

    [Theory, InlineData(false, 2.5), InlineData(false, 0.5), InlineData(true, 2.5), InlineData(true, 0.5)]
    public void Long_term_care_is_a_special_case(bool onTables, double multiplier)
    {
        Mortality deaths = onTables ? new MortalityTable(65, [0.01, 0.05, 0.2, 0.1, 0.3, 0.9, 0.5]) : Law;
        Mortality incidence = onTables ? new MortalityTable(60, [0, 0, 0, 0, 0, 0.02, 0.3, 0.1]) : new Gompertz(94, 8);
        var care = new LongTermCare(
            new Life(65.4) { MortalityMultiplier = 1.05 },
            new Basis(deaths, Curve) { Loading = 0.1 },
            new CareRisk(incidence) { MortalityMultiplier = multiplier, ExtraForce = 3 },
            Token
        );
        MultiStateModel model = care.ToMultiStateModel() with
        {
            Incomes = [new("healthy", 0), new("care", 1000)],
            PremiumYears = 4,
        };

        MultiStateValuation standAlone = model.Value(Curve, loading: 0.1, Token);
        MultiStateValuation pension = (model with { Incomes = [new("healthy", 1), new("care", 1)] }).Value(
            Curve,
            cancellation: Token
        );

        AssertClose(care.HealthyValue, pension.IncomeValues[0]);
        AssertClose(care.CareValue, pension.IncomeValues[1]);
        AssertClose(care.PriceStandAlone(1000, premiumYears: 4).AnnualPremium!.Value, standAlone.AnnualPremium!.Value);
    }

    [Theory, InlineData(0), InlineData(-0.01), InlineData(1e-6)]
    public void An_income_that_never_ends_is_refused_unless_interest_or_a_term_makes_it_converge(double force)
    {
        MultiStateModel model = AliveOrDead(new Life(65), Law) with { Incomes = [new("alive", 1), new("dead", 1)] };

        var refusal = Assert.Throws<RefusalException>(() => model.Value(Interest.Force(force), cancellation: Token));

        Assert.Equal("termYears", refusal.Field);
        Assert.Contains("incomes[1] does not converge", refusal.Message);
        AssertClose(1 / 0.001, model.Value(Interest.Force(0.001), cancellation: Token).IncomeValues.Sum());
        AssertClose(
            50,
            (model with { TermYears = 50 }).Value(Interest.Force(0), cancellation: Token).IncomeValues.Sum()
        );
    }

    [Fact]
    public void A_state_that_is_never_left_does_not_stop_the_value_converging_once_its_way_to_a_payment_has_closed()
    {
        var model = new MultiStateModel([new Life(40)], ["well", "claiming", "ended"])
        {
            Transitions =
            [
                new("well", "claiming", new Exponential(0.01)) { UntilAge = 190 },
                new("claiming", "ended", new Exponential(0.5)),
            ],
            Incomes = [new("claiming", 1)],
        };

        AssertClose((1 - Math.Exp(-1.5)) / 0.5, model.Value(Interest.Force(0), cancellation: Token).Premium);
    }

    private static MultiStateModel AliveOrDead(Life life, Mortality force) =>
        new([life], ["alive", "dead"])
        {
            Transitions = [new("alive", "dead", force) { LumpSum = 1 }],
            Incomes = [new("alive", 1)],
        };

    /// <summary>To 1e-7 of the value, or to 1e-14 where that is next to nothing.</summary>
    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-7 * Math.Abs(expected) + 1e-14);

    private double Draw(double low, double high) => low + (high - low) * random.NextDouble();

    private MultiStateModel DrawModel(Func<Mortality> drawForce)
    {
        const double Age = 60.25;
        string[] states = [.. Enumerable.Range(0, random.Next(3, 7)).Select(state => $"state {state}")];
        double? DrawAge(int first, int last) =>
            random.Next(3) == 0 ? Age + random.Next(4 * first, 4 * last) / 4.0 : null;

        // Nothing leaves the last state, and the first is always left.
        Transition DrawTransition(int from) =>
            new(states[from], states[(from + random.Next(1, states.Length)) % states.Length], drawForce())
            {
                LifeIndex = random.Next(2),
                FromAge = DrawAge(-2, 5),
                UntilAge = DrawAge(5, 25),
                LumpSum = random.Next(3),
            };
        StateIncome DrawIncome(string state) =>
            new(state, 100)
            {
                FromAge = DrawAge(-2, 5),
                UntilAge = DrawAge(5, 25),
                WaitingYears = random.Next(8) / 4.0,
            };

        return new MultiStateModel([new Life(Age), new Life(Draw(40, 80))], states)
        {
            Transitions =
            [
                .. Enumerable.Range(0, 2 * states.Length).Select(i => DrawTransition(i % (states.Length - 1))),
            ],
            Incomes = [.. states.Select(DrawIncome)],
        };
    }
}
