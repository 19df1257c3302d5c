using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class ProfitTests
{
    private static readonly Basis Statutory = new(new Gompertz(92, 10), Interest.Effective(0.04));

    private static readonly Basis Insurer = new(new Gompertz(89, 10), Interest.Effective(0.05))
    {
        Expenses = new Expenses { PremiumShare = 0.03, Upfront = 200 },
        Profit = new Profit(Statutory, hurdleRate: 0.1) { CapitalShare = 0.05, TaxRate = 0.21 },
    };

    private static readonly Annuity Refund = new(new Life(65), Payments.Monthly) { DeathBenefit = new CashRefund() };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_capital_tax_or_expenses_and_a_best_estimate_reserve_the_hurdle_price_is_the_plain_price(
        bool isPension
    ) =>
        ForEach(
            60_000,
            300,
            (drawn, price, _) =>
            {
                SkipCaseIf(drawn.Basis.Interest.HasJumps);
                Basis plain = new(drawn.Basis.Mortality, drawn.Basis.Interest);
                double hurdleRate = price.Value * 1e6 % 1 / 4;
                Price expected = Pricer.Price(drawn.Annuity, plain, drawn.Amount);
                SkipCaseIf(expected.Value > 1e4);
                Price found = Pricer.Price(
                    drawn.Annuity,
                    plain with
                    {
                        Profit = new Profit(plain, hurdleRate),
                    },
                    drawn.Amount
                );

                Assert.Equal(expected.IsViable, found.IsViable);
                if (expected.IsViable)
                    Near(expected.Value, found.Value, 1e-8 * expected.Value + 1e-13);
            },
            isPension ? PensionCase.Draw : Case.Draw
        );

    [Fact]
    public void At_the_earned_rate_and_with_no_tax_any_reserve_basis_and_capital_give_the_plain_price() =>
        ForEach(
            62_000,
            300,
            (drawn, _, _) =>
            {
                // Money that is held back earns just what the shareholders ask, so it costs them nothing.
                Basis plain = drawn.Basis with
                {
                    Interest = Interest.Effective(0.05),
                    Loading = 0,
                    Approximation = Approximation.None,
                };
                Basis reserveBasis = Statutory with { Mortality = drawn.Basis.Mortality.WithMultiplier(0.8) };
                double expected = Pricer.Price(drawn.Annuity, plain, drawn.Amount).Value;
                double found = Pricer
                    .Price(
                        drawn.Annuity,
                        plain with
                        {
                            Profit = new Profit(reserveBasis, 0.05) { CapitalShare = 0.1 },
                        },
                        drawn.Amount
                    )
                    .Value;

                Near(expected, found, 1e-9 * expected);
            },
            PensionCase.Draw
        );

    [Fact]
    public void The_solved_price_earns_the_hurdle_rate_and_no_lower_price_does() =>
        ForEach(
            64_000,
            200,
            (drawn, _, _) =>
            {
                Annuity annuity = drawn.Annuity.WithLives(life => life with { MortalityClass = null });
                ProfitTest test = ProfitTest.Of(annuity, Insurer, Amount.Premium(100_000))!;

                Near(
                    0,
                    test.Years.Select((year, t) => year.Earnings / Math.Pow(1.1, t)).Sum(),
                    1e-4,
                    "value of new business"
                );
                Near(0.1, test.ReturnOnCapital ?? 0.1, 1e-7, "return on capital");
                foreach (double share in (double[])[0.3, 0.9, 0.999])
                    Assert.True(
                        ProfitTest.AsSold(annuity, Insurer, 100_000, test.Income / share).ValueOfNewBusiness < 0,
                        $"{share} of the price is enough."
                    );
            },
            PensionCase.Draw
        );

    [Fact]
    public void The_reserve_of_a_couples_refund_is_the_sum_over_every_history_of_its_chance_times_its_statutory_value()
    {
        // The reserve table ends two years before the best estimate's, so some lives outlive it.
        double[] expected = [0.2, 0.3, 0.4, 0.5, 0.6, 1];
        double[] prudent = [0.1, 0.2, 0.3, 1];
        var annuity = new Annuity(new Life(100), Payments.Annual)
        {
            Joint = new Joint(new Life(100)) { AnnuitantShare = 0.8, PartnerShare = 0.4 },
            DeathBenefit = new CashRefund(),
        };
        var basis = new Basis(new MortalityTable(100, expected), Interest.Effective(0.05))
        {
            Profit = new Profit(new Basis(new MortalityTable(100, prudent), Interest.Effective(0.02)), 0.1),
        };

        static bool[] NextStates(bool isAlive) => isAlive ? [true, false] : [false];
        static IEnumerable<(double Chance, bool First, bool Second)> Outcomes(double q, bool first, bool second) =>
            from a in NextStates(first)
            from b in NextStates(second)
            select (
                (
                    !first ? 1
                    : a ? 1 - q
                    : q
                )
                    * (
                        !second ? 1
                        : b ? 1 - q
                        : q
                    ),
                a,
                b
            );
        static double Payment(bool first, bool second) =>
            first && second ? 1
            : first ? 0.8
            : second ? 0.4
            : 0;
        double Reserve(int year, bool first, bool second, double received) =>
            !first && !second
                ? 0
                : Outcomes(prudent.ElementAtOrDefault(year) is > 0 and var q ? q : 1, first, second)
                    .Where(next => next.Chance > 0)
                    .Sum(next =>
                        next.Chance
                        / 1.02
                        * (
                            next.First || next.Second
                                ? Payment(next.First, next.Second)
                                    + Reserve(
                                        year + 1,
                                        next.First,
                                        next.Second,
                                        received + Payment(next.First, next.Second)
                                    )
                                : Math.Max(0, 4.3 - received)
                        )
                    );
        double Expected(int until, int year, bool first, bool second, double received) =>
            year == until || !(first || second)
                ? Reserve(year, first, second, received)
                : Outcomes(expected[year], first, second)
                    .Sum(next =>
                        next.Chance
                        * Expected(
                            until,
                            year + 1,
                            next.First,
                            next.Second,
                            received + Payment(next.First, next.Second)
                        )
                    );

        ProfitTest test = ProfitTest.AsSold(annuity, basis, premium: 4.3, income: 1);

        Assert.Equal(7, test.Years.Count);
        Assert.All(test.Years.Index(), year =>
            Assert.Equal(Expected(year.Index, 0, true, true, 0), year.Item.Reserve, 1e-12)
        );
    }

    [Fact]
    public void A_one_year_contract_has_the_earnings_that_are_worked_by_hand()
    {
        var basis = new Basis(new MortalityTable(100, [0.2, 1]), Interest.Effective(0.05))
        {
            Expenses = new Expenses { PremiumShare = 0.02, Upfront = 1 },
            Profit = new Profit(new Basis(new MortalityTable(100, [0.1, 1]), Interest.Effective(0)), 0.1)
            {
                CapitalShare = 0.1,
                TaxRate = 0.25,
            },
        };

        ProfitTest test = ProfitTest.AsSold(
            new Annuity(new Life(100), Payments.Annual),
            basis,
            premium: 85,
            income: 100
        );

        double sale = (85 - 1.7 - 1 - 90) * 0.75 - 9;
        double later = (90 * 1.05 - 80 + 9 * 0.05) * 0.75 + 9;
        Assert.Equal([sale, later], test.Years.Select(year => year.Earnings), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(sale + later / 1.1, test.ValueOfNewBusiness, 1e-12);
        Assert.Equal(later / -sale - 1, test.ReturnOnCapital!.Value, 1e-12);
        Assert.Equal(-sale, test.Strain, 1e-12);
        Assert.Equal(1, test.BreakEvenYear);
        Assert.Empty(test.Warnings);
    }

    [Fact]
    public void A_refund_at_low_rates_has_no_price_that_earns_the_hurdle_rate()
    {
        Basis low = Insurer with
        {
            Interest = Interest.Effective(0.003),
            Profit = Insurer.Profit! with { ReserveBasis = Statutory with { Interest = Interest.Effective(0.001) } },
        };

        Assert.Null(ProfitTest.Of(Refund, low, Amount.Premium(100_000)));
        Assert.All((double[])[1000, 2000, 3000, 5000], income =>
            Assert.True(ProfitTest.AsSold(Refund, low, 100_000, income).ValueOfNewBusiness < 0)
        );
    }

    [Fact]
    public void A_weak_reserve_basis_is_warned_of_in_the_test_and_in_the_quote()
    {
        Basis weak = Insurer with { Profit = new Profit(Statutory with { Interest = Interest.Effective(0.09) }, 0.1) };
        var amount = Amount.Premium(100_000);

        ProfitTest test = ProfitTest.Of(Refund, weak, amount)!;

        Assert.Equal(2, test.Warnings.Count);
        Assert.Null(test.ReturnOnCapital);
        Assert.Equal(test.Warnings, Pricer.Warnings(Refund, weak, Pricer.Price(Refund, weak, amount)));
    }

    [Fact]
    public void Where_the_hurdle_price_is_the_plain_one_it_moves_with_age_and_mortality_as_that_does()
    {
        Annuity annuity = Refund with { Payments = Payments.Continuous };
        Basis plain = Statutory with
        {
            Interest = new YieldCurve(CurveKind.ZeroForce, [new(2, 0.03), new(10, 0.04), new(30, 0.045)]),
        };

        Sensitivities expected = Pricer.Sensitivities(annuity, plain, cancellation: Token)!;
        Sensitivities found = Pricer.Sensitivities(
            annuity,
            plain with
            {
                Profit = new Profit(plain, 0.1),
            },
            cancellation: Token
        )!;

        Assert.Equal(expected.AgeSensitivity!.Value, found.AgeSensitivity!.Value, 1e-5);
        Assert.Equal(expected.MortalitySensitivity, found.MortalitySensitivity, 1e-5);
        Assert.Equal(expected.MacaulayDuration, found.MacaulayDuration, 1e-8);
        Assert.Equal(found.Duration, found.KeyRates.Sum(key => key.Duration), 1e-5);
        Assert.InRange(found.Duration, 1, expected.Duration);
    }

    [Fact]
    public void Terms_that_have_no_meaning_beside_a_hurdle_rate_are_refused_by_name()
    {
        Basis Reserving(Basis reserveBasis) =>
            Insurer with
            {
                Profit = Insurer.Profit! with { ReserveBasis = reserveBasis },
            };
        (string Field, Basis Basis)[] refused =
        [
            ("basis.loading", Insurer with { Loading = 0.1 }),
            ("basis.approximation", Insurer with { Approximation = Approximation.Woolhouse }),
            ("basis.interest.segments", Insurer with { Interest = Interest.Segments(0.04, 0.05, 0.06) }),
            (
                "basis.profit.reserveBasis.interest.segments",
                Reserving(Statutory with { Interest = Interest.Segments(0.04, 0.05, 0.06) })
            ),
            ("basis.profit.reserveBasis.loading", Reserving(Statutory with { Loading = 0.1 })),
            ("basis.profit.reserveBasis.expenses", Reserving(Statutory with { Expenses = Insurer.Expenses })),
            ("basis.profit.reserveBasis.profit", Reserving(Statutory with { Profit = Insurer.Profit })),
            ("contract.annuitant.age", Reserving(Statutory with { Mortality = new MortalityTable(70, [1]) })),
        ];

        Assert.All(refused, each =>
            Assert.Equal(
                each.Field,
                Assert
                    .Throws<RefusalException>(() => Pricer.Price(Refund with { DeathBenefit = null }, each.Basis))
                    .Field
            )
        );
    }
}
