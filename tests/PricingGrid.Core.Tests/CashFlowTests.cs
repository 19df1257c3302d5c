using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class CashFlowTests
{
    private static readonly Basis ThreeYears = new(new MortalityTable(100, [0.5, 0.5, 1]), Interest.Effective(0.1));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cash_flows_discount_to_the_slow_value_of_each_benefit(bool isPension) =>
        ForEach(
            40_000,
            200,
            (drawn, price, contract) =>
            {
                SkipCaseIf(drawn.Basis.Approximation != Approximation.None || drawn.Basis.Interest.LowestForward < 0);
                SkipCaseIf(
                    drawn.Annuitant.Survival(300) > 1e-20
                        || drawn.Partner?.Survival(300) > 1e-20
                        || contract.InstalmentsEnd > 300
                );
                var slow = new SlowPricer(drawn);
                CashFlowAmounts value = ExpectedCashFlows.Of(contract).PresentValue(drawn.Basis.Interest);

                Near(slow.Income, value.Income / contract.Income, 1e-9 * price.Value, "income");
                Near(
                    slow.DeathBenefit(price.Value),
                    value.DeathBenefit / contract.Income,
                    1e-9 * price.Value,
                    "death benefit"
                );
                Near(
                    drawn.Basis.Expenses.PerYear * slow.YearlyWhileAnyoneLives,
                    value.Expenses,
                    1e-9 * value.Expenses,
                    "expenses"
                );
            },
            isPension ? PensionCase.Draw : Case.Draw
        );

    [Fact]
    public void A_payment_on_the_edge_of_two_years_belongs_to_the_later_in_advance_and_the_earlier_in_arrears()
    {
        ExpectedCashFlows Of(Timing timing, DeathBenefit? benefit) =>
            ExpectedCashFlows.Of(
                PricedContract.AtPrice(
                    new Annuity(new Life(100), Payments.Annual with { Timing = timing }) { DeathBenefit = benefit },
                    ThreeYears,
                    2,
                    Amount.Income(100)
                )
            );

        ExpectedCashFlows book = Of(Timing.Advance, null) + 2 * Of(Timing.Arrears, new LumpSum(1000));

        Assert.Equal([100 + 2 * 50, 50 + 2 * 25, 25], book.ByPeriod().Select(year => year.Income));
        Assert.Equal([2 * 500, 2 * 250, 2 * 250], book.ByPeriod().Select(year => year.DeathBenefit));
        Assert.Equal(100 + 150 / 1.1 + 75 / 1.21, book.PresentValue(ThreeYears.Interest).Income, 1e-12);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_contract_in_force_is_worth_the_reserve_that_its_sale_projected(bool isPension) =>
        ForEach(
            42_000,
            300,
            (drawn, price, contract) =>
            {
                // A mixture's weights, a select period and a curve's terms would all have moved on since the sale.
                const int Years = 7;
                Basis basis = new(new Gompertz(88, 10), Interest.Force(0.03));
                SkipCaseIf(
                    drawn.Annuity.Annuitant.Age > 100 || drawn.Annuity.Joint?.Partner.Age > 100 || price.Value > 100
                );
                Annuity sold = drawn.Annuity.WithLives(life => new Life(life.Age));
                var sale = PricedContract.AtPrice(sold, basis, price.Value, Amount.Income(6000));
                double start = sale.Schedule.Start - Years;
                double nextIncome =
                    6000 * sold.Payments.Escalation.IncomeIn(new Schedule(sold.Payments, start).YearOfNextPayment);
                SkipCaseIf(nextIncome == 0);

                Annuity older = sold.WithLives(life => life with { Age = life.Age + Years });
                var inForce = new ContractInForce(
                    older with
                    {
                        Payments = older.Payments with { DeferralYears = Math.Max(0, start), StartAge = null },
                    },
                    nextIncome
                )
                {
                    Premium = sale.Premium,
                    YearsSinceStart = start < 0 ? -start : null,
                    YearsSinceIssue = Years,
                };
                double reserve = ReserveProjection.Of(sale, Token)[Years].Reserve;
                double value = Pricer.Value(inForce, basis);

                // A bequest's first period starts at the valuation date, where the sale's began up to a period earlier.
                SkipCaseIf(
                    sold.DeathBenefit is DecreasingBequest
                        && sold.Payments.Frequency != Frequency.Continuous
                        && !double.IsInteger(start)
                );
                Near(reserve, value, 1e-9 * reserve + 1e-9, "value");
                Near(
                    reserve,
                    ExpectedCashFlows.Of(inForce, basis).PresentValue(basis.Interest).Total,
                    1e-9 * reserve + 1e-9,
                    "cash flows"
                );
            },
            isPension ? PensionCase.Draw : Case.Draw
        );

    [Fact]
    public void A_refund_in_force_deducts_the_income_that_was_really_received()
    {
        var annuity = new Annuity(new Life(101), Payments.Annual) { DeathBenefit = new CashRefund() };
        var contract = new ContractInForce(annuity, income: 100)
        {
            Premium = 1000,
            YearsSinceStart = 3,
            Received = 850,
        };

        // Half die in the first year and leave 150. The rest get 100, and leave 50 a year later.
        Assert.Equal(0.5 * (150 + 100) / 1.1 + 0.5 * 50 / 1.21, Pricer.Value(contract, ThreeYears), 1e-10);
        Assert.Equal(
            "premium",
            Assert.Throws<RefusalException>(() => Pricer.Value(contract with { Premium = null }, ThreeYears)).Field
        );
    }

    [Fact]
    public void A_contract_whose_term_has_ended_pays_nothing_and_costs_nothing()
    {
        var contract = new ContractInForce(
            new Annuity(new Life(100), Payments.Monthly with { TermYears = 5 }),
            income: 100
        )
        {
            YearsSinceStart = 5,
        };
        Basis basis = ThreeYears with { Expenses = new Expenses { PerYear = 20 } };

        Assert.Equal(0, Pricer.Value(contract, basis));
        Assert.Empty(ExpectedCashFlows.Of(contract, basis).Flows);
    }
}
