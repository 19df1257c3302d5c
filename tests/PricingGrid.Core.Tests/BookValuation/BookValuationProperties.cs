using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

/// <summary>Random contracts in force, against their premiums, the pricer and plain sums over their cash flows.</summary>
public sealed class BookValuationProperties
{
    private static readonly Basis Plain = new(new Gompertz(88, 10), Interest.Effective(0.04))
    {
        Expenses = new Expenses { PerYear = 40 },
    };

    private static readonly YieldCurve Curve = new(
        CurveKind.ZeroEffective,
        [new(0.3, 0.01), new(2.7, 0.035), new(11.1, 0.02), new(30, 0.04)]
    );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_contract_valued_on_the_day_of_its_sale_is_worth_its_premium(bool isPension)
    {
        int valued = 0;
        for (int seed = 50_000; seed < 50_400; seed++)
        {
            Case drawn = isPension ? PensionCase.Draw(seed) : Case.Draw(seed);
            drawn = drawn with { Basis = new Basis(drawn.Basis.Mortality, drawn.Basis.Interest) };
            if (drawn.TryPrice() is not { IsViable: true, Value: < 1000 } price)
                continue;

            // In a quote a start age that has passed means today, and in a valuation it means the past.
            Payments payments = drawn.Annuity.Payments with
            {
                StartAge = null,
                DeferralYears = drawn.Annuity.YearsToStart,
            };
            double income = drawn.Amount.IncomeAt(price.Value);
            var contract = new ContractInForce(drawn.Annuity with { Payments = payments, PremiumYears = null }, income)
            {
                Premium = price.Value * income,
            };
            ContractValue value = new BookValuation(drawn.Basis).Add(contract);

            // Only interest gives a value to payments that go on for thousands of years.
            if (value.Refusal is { Cause: RefusalCause.TooSlow })
                continue;
            Near(contract.Premium!.Value, value.Value, 1e-9 * price.Value * income, $"seed {seed}");
            valued++;
        }

        Assert.InRange(valued, 280, 400);
    }

    [Theory]
    [InlineData(6, Frequency.Quarterly)]
    [InlineData(52, Frequency.Monthly)]
    public void Payments_that_do_not_divide_a_reports_periods_are_listed_and_shifted(int perYear, Frequency report)
    {
        var contract = new ContractInForce(new Annuity(new Life(70), new Payments((Frequency)perYear)), income: 1000);
        ValuationScenario higher = new("higher") { RateShift = 0.01 };
        var valuation = new BookValuation(Plain, new() { CashFlowFrequency = report, Scenarios = [higher] });
        valuation.Add(contract);
        ValuationTotals total = valuation.Total();

        var flows = ExpectedCashFlows.Of(contract, Plain);
        Assert.Equal(flows.PresentValue(Plain.Interest.Shifted(0.01)).Total, total.Scenarios[0].Value, 1e-6);
        IReadOnlyList<CashFlowAmounts> byPeriod = flows.ByPeriod(report);
        for (int period = 0; period < 100; period++)
            Assert.Equal(byPeriod[period].Income, total.CashFlows[period].Income, 1e-9);
    }

    [Theory]
    [InlineData(Frequency.Annual)]
    [InlineData(Frequency.Quarterly)]
    [InlineData(Frequency.Monthly)]
    public void Every_total_is_a_plain_sum_over_the_expected_cash_flows(Frequency frequency)
    {
        double[] keyYears = [0.5, 2, 2.25, 10, 30];
        Basis basis = Plain with { Interest = Curve };
        ContractInForce[] book = Book(basis, 40, firstSeed: 1000 * (int)frequency);
        var valuation = new BookValuation(basis, new() { KeyYears = keyYears, CashFlowFrequency = frequency });
        foreach (ContractInForce contract in book)
            valuation.Add(contract, count: 2.5);
        ValuationTotals total = valuation.Total();

        ExpectedCashFlows flows = 2.5 * ExpectedCashFlows.Sum(book.Select(each => ExpectedCashFlows.Of(each, basis)));
        CashFlowAmounts value = flows.PresentValue(Curve);
        double Mean(Func<double, double> weight) =>
            flows.Flows.Sum(flow => flow.Amounts.Total * Curve.Discount(flow.Time) * weight(flow.Time)) / value.Total;
        double Tent(int key, double time)
        {
            double rising = key == 0 ? 1 : (time - keyYears[key - 1]) / (keyYears[key] - keyYears[key - 1]);
            double falling = key == 4 ? 1 : (keyYears[key + 1] - time) / (keyYears[key + 1] - keyYears[key]);
            return Math.Clamp(Math.Min(rising, falling), 0, 1);
        }

        Assert.Equal(2.5 * book.Sum(contract => contract.Income), total.Income, 1e-6);
        Assert.Equal(value.Total, total.Value, 1e-11 * value.Total);
        AssertNear(value, total.ValueByKind, 1e-11 * value.Total);
        Assert.Equal(Mean(time => time), total.Duration!.Value, 1e-10);
        Assert.Equal(Mean(time => time * time), total.Convexity!.Value, 1e-8);
        for (int key = 0; key < keyYears.Length; key++)
            Assert.Equal(Mean(time => time * Tent(key, time)), total.KeyRates[key].Duration, 1e-10);

        IReadOnlyList<CashFlowAmounts> periods = flows.ByPeriod(frequency);
        for (int period = 0; period < Math.Max(periods.Count, total.CashFlows.Count); period++)
            AssertNear(periods.ElementAtOrDefault(period), total.CashFlows.ElementAtOrDefault(period), 1e-7);
    }

    [Theory]
    [InlineData(3, 0.01)]
    [InlineData(100, 0.02)]
    [InlineData(100, 0.05)]
    [InlineData(41, 0.2)]
    public void Each_scenario_gives_the_pricers_value_on_its_own_basis(int shifts, double widest)
    {
        Basis basis = Plain with { Expenses = default };
        ValuationScenario[] scenarios =
        [
            .. Enumerable
                .Range(0, shifts)
                .Select(i => new ValuationScenario($"{i}") { RateShift = widest * (2.0 * i / (shifts - 1) - 1) }),
            new("curve") { Basis = basis with { Interest = Curve } },
            new("both")
            {
                Basis = basis with { Interest = Curve },
                RateShift = -0.015,
                MortalityMultiplier = 0.8,
            },
            new("law") { Basis = basis with { Mortality = new Gompertz(92, 9) } },
        ];
        var valuation = new BookValuation(basis, new() { Scenarios = scenarios });
        foreach (ContractInForce contract in Book(basis, 20, firstSeed: shifts * 100))
        {
            IReadOnlyList<double> values = valuation.Add(contract).ScenarioValues;
            foreach ((int place, ValuationScenario scenario) in scenarios.Index())
            {
                Basis own = scenario.Basis ?? basis;
                Annuity rated = contract.Annuity.WithLives(life =>
                    life with
                    {
                        MortalityMultiplier = life.MortalityMultiplier * scenario.MortalityMultiplier,
                    }
                );
                double expected = Pricer.Value(
                    contract with
                    {
                        Annuity = rated,
                    },
                    own with
                    {
                        Interest = own.Interest.Shifted(scenario.RateShift),
                    }
                );
                Near(expected, values[place], 1e-10 * expected + 1e-9, scenario.Name);
            }
        }
    }

    [Theory]
    [InlineData(0.01, 12)]
    [InlineData(0.08, 12)]
    [InlineData(0.01, 900)]
    public void Many_curves_of_their_own_each_give_the_plain_sum_over_the_cash_flows(double spread, int curves)
    {
        // With 900 curves that bend at different terms, long cash flows have too many panels and are discounted one by one.
        var random = new Random(curves);
        Interest RandomInterest(int number)
        {
            double Rate() => 0.02 + spread * (random.NextDouble() - 0.4);
            return (number % 12) switch
            {
                0 => Interest.Force(Rate()),
                1 => YieldCurve.Svensson(Rate(), -0.01, 0.02, 3),
                _ => new YieldCurve(
                    CurveKind.ZeroForce,
                    [new(0.25, Rate()), new(5, Rate()), new(10 + 20 * random.NextDouble(), Rate()), new(60, Rate())]
                ),
            };
        }

        Interest[] interests = [.. Enumerable.Range(0, curves).Select(RandomInterest)];
        ValuationScenario[] scenarios =
        [
            .. interests.Select((each, i) => new ValuationScenario($"{i}") { Basis = Plain with { Interest = each } }),
        ];
        var valuation = new BookValuation(Plain, new() { Scenarios = scenarios });
        foreach (ContractInForce contract in Book(Plain, curves > 100 ? 4 : 25, firstSeed: curves))
        {
            IReadOnlyList<double> values = valuation.Add(contract).ScenarioValues;
            for (int i = 0; i < curves; i += 1 + curves / 100)
            {
                double expected = ExpectedCashFlows.Of(contract, scenarios[i].Basis!).PresentValue(interests[i]).Total;
                Near(expected, values[i], 1e-10 * expected + 1e-9, $"curve {i}");
            }
        }
    }

    [Fact]
    public void No_digit_of_a_total_depends_on_the_order_or_the_cut_of_the_book()
    {
        var random = new Random(7);
        var options = new ValuationOptions
        {
            KeyYears = [5, 20],
            CashFlowFrequency = Frequency.Monthly,
            Scenarios = [new("up") { RateShift = 0.01 }, new("longer") { MortalityMultiplier = 0.8 }],
        };
        (ContractInForce Contract, string Group, double Count)[] book =
        [
            .. Book(Plain, 200, firstSeed: 0)
                .Select(contract => (contract, $"{random.Next(3)}", Math.Pow(10, random.Next(-6, 9)))),
        ];
        string TotalsInPartsOf(int size)
        {
            var whole = new BookValuation(Plain, options);
            foreach (var rows in book.Chunk(size))
            {
                var part = new BookValuation(Plain, options);
                foreach ((ContractInForce contract, string group, double count) in rows)
                    part.Add(contract, group, count);
                whole.Merge(part);
            }

            return System.Text.Json.JsonSerializer.Serialize(whole.Groups().Append(whole.Total()));
        }

        string inOrder = TotalsInPartsOf(book.Length);
        foreach (int size in (int[])[1, 7, 64])
        {
            random.Shuffle(book);
            Assert.Equal(inOrder, TotalsInPartsOf(size));
        }
    }

    private static void AssertNear(CashFlowAmounts expected, CashFlowAmounts actual, double tolerance)
    {
        Assert.Equal(expected.Income, actual.Income, tolerance);
        Assert.Equal(expected.DeathBenefit, actual.DeathBenefit, tolerance);
        Assert.Equal(expected.Expenses, actual.Expenses, tolerance);
    }

    /// <summary>Pensions of every form, of which two in three have started: on a due date, or between two.</summary>
    private static ContractInForce[] Book(Basis basis, int size, int firstSeed)
    {
        ContractInForce Draw(int seed)
        {
            var random = new Random(seed);
            Annuity annuity = PensionCase.Draw(seed).Annuity.WithLives(life => life with { MortalityClass = null });
            var contract = new ContractInForce(annuity, income: random.Next(1000, 30_000)) { Premium = 200_000 };
            if (seed % 3 == 0)
                return contract;
            return contract with
            {
                Annuity = annuity with { Payments = annuity.Payments with { StartAge = null, DeferralYears = 0 } },
                YearsSinceStart = seed % 3 == 1 ? random.Next(100) / 12.0 : 15 * random.NextDouble(),
            };
        }

        // A drawn step of 0 can fall on the next payment, which leaves the later ones unknown.
        bool HasNextPayment(ContractInForce contract) =>
            new BookValuation(basis).Add(contract).Refusal is not { Field: "contract.payments.escalation.steps" };

        return [.. Enumerable.Range(firstSeed, 2 * size).Select(Draw).Where(HasNextPayment).Take(size)];
    }
}
