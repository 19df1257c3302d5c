using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

public sealed class ReserveTests
{
    [Fact]
    public void The_first_reserve_and_the_discounted_cash_flows_both_give_the_unloaded_value() =>
        ForEach(0, 1500, (_, price, contract) =>
        {
            IReadOnlyList<ReserveYear> years = ReserveProjection.Of(contract, Token);
            double value = contract.Income * (price.IncomeValue + price.DeathBenefitValue),
                last = years[^1].Survival * contract.Basis.Interest.Discount(years.Count - 1) * years[^1].Reserve;

            Near(value, years[0].Reserve, 1e-9 * value + 1e-14 * contract.Income, "reserve");

            // What the years leave out is worth about as much as the last one's reserve, at most.
            Near(
                value,
                years.Sum(year => year.PresentValue),
                1e-7 * value + 2 * last + 1e-8 * contract.Income,
                "cash flows"
            );
        });

    [Fact]
    public void Yearly_cash_flows_in_arrears_discount_to_the_value_of_each_benefit() =>
        ForEach(2000, 600, (drawn, _, _) =>
        {
            Annuity annual = drawn.Annuity with
            {
                Payments = drawn.Annuity.Payments with
                {
                    Frequency = Frequency.Annual,
                    Timing = Timing.Arrears,
                    DeferralYears = 3,
                    Proportion = false,
                },
            };
            Basis basis = drawn.Basis with { Interest = Interest.Force(0.25), Loading = 0, Expenses = default };
            SkipCaseIf(drawn.Annuitant.Survival(4) < 0.01);
            Price price = Pricer.Price(annual, basis);
            IReadOnlyList<ReserveYear> years = ReserveProjection.Of(Sold(annual, basis), Token);

            Near(
                price.IncomeValue,
                years.Select((year, t) => year.ExpectedIncome * Math.Exp(-0.25 * (t + 1))).Sum(),
                1e-7 * price.Value,
                "income"
            );
            Near(
                price.DeathBenefitValue,
                years.Select((year, t) => year.ExpectedDeathBenefit * Math.Exp(-0.25 * (t + 1))).Sum(),
                1e-7 * price.Value,
                "death benefit"
            );
        });

    [Fact]
    public void A_later_reserve_in_each_state_is_the_brute_force_value_given_that_state() =>
        ForEach(4000, 400, (drawn, price, contract) =>
        {
            IReadOnlyList<ReserveYear> years = ReserveProjection.Of(contract, Token);
            int t = Math.Min(1 + (int)(price.Value * 1e6 % 25), years.Count - 1);
            SkipCaseIf(
                years.Count > 300
                    || t == 0
                    || drawn.Discount(t) < 1e-3
                    || drawn.Annuitant.Survival(t) < 1e-6
                    || drawn.Partner?.Survival(t) < 1e-6
            );

            SlowLife Alive(SlowLife life) =>
                life with
                {
                    Survival = u => u <= t ? 1 : life.Survival(u) / life.Survival(t),
                    Density = u => u <= t ? 0 : life.Density(u) / life.Survival(t),
                };
            Payments payments = drawn.Annuity.Payments;
            SlowLife dead = DyingAt(t + (payments.Timing == Timing.Advance ? -1e-11 : 1e-11));
            Case plain = drawn with
            {
                Annuity = new Annuity(drawn.Annuity.Annuitant, payments with { CertainYears = 0, Proportion = false }),
            };
            double past = payments.DeferralYears > t ? 0 : SlowValue(plain, 1, dead, null).Income;
            void Check(double? reserve, SlowLife annuitant, SlowLife? partner, string state)
            {
                double value = SlowValue(drawn, price.Value, annuitant, partner).Total;
                Near(
                    value - past,
                    drawn.Discount(t) * reserve!.Value / contract.Income,
                    1e-8 * value + 1e-12,
                    $"{state} at {t}"
                );
            }

            Check(years[t].Reserve, Alive(drawn.Annuitant), drawn.Partner is null ? null : Alive(drawn.Partner), "all");
            if (drawn.Partner is not null)
            {
                Check(years[t].AnnuitantOnlyReserve, Alive(drawn.Annuitant), dead, "annuitant");
                Check(years[t].PartnerOnlyReserve, dead, Alive(drawn.Partner), "partner");
            }
        });

    [Fact]
    public void Pitaccos_recursion_holds_each_year_with_the_death_benefit_taken_from_the_credit() =>
        ForEach(6000, 600, (drawn, _, _) =>
        {
            var annuity = new Annuity(
                drawn.Annuity.Annuitant,
                Payments.Annual with
                {
                    Escalation = drawn.Annuity.Payments.Escalation,
                }
            )
            {
                DeathBenefit = drawn.Annuity.DeathBenefit is DecreasingBequest or CashRefund { UntilAge: null }
                    ? drawn.Annuity.DeathBenefit
                    : null,
            };
            SkipCaseIf(
                drawn.Annuitant.Survival(1) < 0.01
                    || annuity.DeathBenefit is DecreasingBequest { Years: var cover } && cover % 1 != 0
            );
            var contract = PricedContract.Of(annuity, drawn.Basis)!;
            SkipCaseIf(contract is null);

            foreach (
                (int t, ReserveYear year) in ReserveProjection
                    .Of(contract!, Token)
                    .Index()
                    .Take(100)
                    .Where(each => drawn.Annuitant.Survival(each.Index + 1) > 1e-9)
            )
            {
                // Equation 2.23: the credit is the deaths for each survivor × what each of them releases.
                double deaths = drawn.Annuitant.Survival(t) / drawn.Annuitant.Survival(t + 1) - 1,
                    grown = year.Reserve * drawn.Discount(t) / drawn.Discount(t + 1);
                Near(
                    deaths * (grown - year.DeathBenefit),
                    year.MortalityCredit,
                    1e-9 * (1 + deaths) * (year.Income + grown + year.DeathBenefit),
                    $"year {t}"
                );
            }
        });

    [Fact]
    public void An_unloaded_refund_starts_wholly_in_the_refund_account_and_a_loading_overdraws_the_other()
    {
        var annuity = new Annuity(new Life(65), Payments.Continuous) { DeathBenefit = new CashRefund() };
        IReadOnlyList<ReserveYear> fair = ReserveProjection.Of(Sold(annuity, Paper), Token),
            loaded = ReserveProjection.Of(Sold(annuity, Paper with { Loading = 0.1 }), Token);

        // Milevsky and Salisbury's price is 19.54472.
        Assert.Equal(0, fair[0].LongevityAccount!.Value, 1e-9);
        Assert.Equal(9.54472, fair[10].RefundAccount!.Value, 5e-5);
        Assert.Equal(0, fair[20].RefundAccount);
        Assert.Equal(-loaded[0].RefundAccount!.Value / 11, loaded[0].LongevityAccount!.Value, 1e-9);
    }

    [Fact]
    public void The_years_end_with_the_last_survivor_or_the_last_certain_payment()
    {
        var basis = new Basis(new MortalityTable(100, [0.5, 0.5, 1]), Interest.Force(0));
        IReadOnlyList<ReserveYear> Years(double certain) =>
            ReserveProjection.Of(
                Sold(new Annuity(new Life(100), Payments.Annual with { CertainYears = certain }), basis),
                Token
            );

        Assert.Equal([(1, 0.75), (0.5, 0.5), (0.25, 0)], Years(0).Select(year => (year.Survival, year.Reserve)));
        Assert.Equal([5, 4, 3, 2, 1], Years(5).Select(year => year.Reserve));
        Assert.Equal(
            (int)(10 * Math.Log(1 + Math.Log(1e9) * Math.Exp(2.5))) + 1,
            ReserveProjection.Of(Sold(new Annuity(new Life(65), Payments.Monthly), Paper), Token).Count
        );
    }

    [Fact]
    public void A_refund_for_a_period_that_spans_a_whole_year_is_a_cash_flow_of_the_year_in_which_it_is_paid()
    {
        // The edges are at 0.5, 1.5 and 2.5, and deaths are uniform over two years. Half the premium is refunded, less 1 paid at 0.5 and at 1.5.
        var annuity = new Annuity(new Life(100), Payments.Annual with { DeferralYears = 0.5, Timing = Timing.Advance })
        {
            DeathBenefit = new CashRefund { Share = 0.5 },
        };
        var contract = PricedContract.AtPrice(
            annuity,
            new Basis(new MortalityTable(100, [0.5, 1]), Interest.Force(0.03)),
            price: 10
        );

        Assert.Equal(
            [0.25 * 5, 0.5 * 4, 0.25 * 3],
            ReserveProjection.Of(contract, Token).Select(year => Math.Round(year.ExpectedDeathBenefit, 12))
        );
    }
}
