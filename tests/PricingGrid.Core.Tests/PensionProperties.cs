using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

/// <summary>Random mixes of the terms of pensions, against the slow reference and against finite differences.</summary>
public sealed class PensionProperties
{
    [Fact]
    public void The_price_solves_its_equation_by_an_independent_valuation() =>
        ForEachPension(0, 800, (drawn, price, _) =>
        {
            var slow = new SlowPricer(drawn);

            Near(slow.Income, price.IncomeValue, 1e-10 * slow.Income, "income");
            Near(price.Value, slow.RightSide(price.Value), 1e-10 * price.Value, "right side");
        });

    [Fact]
    public void The_first_reserve_and_the_first_best_estimate_agree_with_the_quote() =>
        ForEachPension(2000, 800, (_, price, contract) =>
        {
            double value = contract.Income * (price.IncomeValue + price.DeathBenefitValue);
            IReadOnlyList<ReserveYear> years = ReserveProjection.Of(contract, Token);

            Near(value, years[0].Reserve, 1e-10 * value, "reserve");
            Near(value, years.Sum(year => year.PresentValue), 1e-7 * value, "cash flows");
            Near(
                value,
                RiskMargin.Of(contract, cancellation: Token).Years[0].BestEstimate,
                1e-10 * value,
                "best estimate"
            );
        });

    [Fact]
    public void A_later_best_estimate_is_the_value_of_the_cash_flows_still_to_come() =>
        ForEachPension(3000, 300, (drawn, _, contract) =>
        {
            IReadOnlyList<ReserveYear> years = ReserveProjection.Of(contract, Token);
            IReadOnlyList<RiskMarginYear> estimates = RiskMargin.Of(contract, cancellation: Token).Years;
            double toCome = years[0].Reserve;
            for (int t = 0; t < Math.Min(years.Count, estimates.Count); t++)
            {
                Near(toCome, drawn.Discount(t) * estimates[t].BestEstimate, 1e-9 * years[0].Reserve, $"year {t}");
                toCome -= years[t].PresentValue;
            }
        });

    [Fact]
    public void A_later_reserve_is_the_brute_force_value_given_who_is_alive() =>
        ForEachPension(4000, 300, (drawn, price, contract) =>
        {
            SkipCaseIf(drawn.Basis.Approximation != Approximation.None || drawn.Annuity.Payments.Proportion);
            int t = 1 + (int)(price.Value * 1e6 % 25);
            ReserveYear year = ReserveProjection.Of(contract, Token)[t];
            SlowLife Alive(SlowLife life) =>
                life with
                {
                    Survival = u => u <= t ? 1 : life.Survival(u) / life.Survival(t),
                    Density = u => u <= t ? 0 : life.Density(u) / life.Survival(t),
                };

            // What was paid before t is the value if both die at t, less what that would leave.
            SlowLife dead = DyingAt(t + (drawn.Annuity.Payments.Timing == Timing.Advance ? -1e-11 : 1e-11));
            Case incomeOnly = drawn with
            {
                Annuity = drawn.Annuity with { Payments = drawn.Annuity.Payments with { CertainYears = 0 } },
            };
            double past = SlowValue(incomeOnly, price.Value, dead, drawn.Partner is null ? null : dead).Income;
            double whole = SlowValue(
                drawn,
                price.Value,
                Alive(drawn.Annuitant),
                drawn.Partner is null ? null : Alive(drawn.Partner)
            ).Total;
            Near(whole - past, drawn.Discount(t) * year.Reserve / contract.Income, 1e-8 * whole, $"all alive at {t}");
            if (drawn.Partner is null || Math.Abs(contract.Schedule.Start - t) < 1e-6)
                return;

            double widowed = SlowValue(drawn, price.Value, dead, Alive(drawn.Partner)).Total;
            Near(
                widowed - past,
                drawn.Discount(t) * year.PartnerOnlyReserve!.Value / contract.Income,
                1e-8 * whole,
                $"partner alone at {t}"
            );
        });

    [Fact]
    public void The_distribution_has_the_unloaded_value_as_its_mean_or_refuses_a_term_by_name() =>
        ForEachPension(5000, 120, (drawn, price, contract) =>
        {
            string? term = drawn switch
            {
                { Basis.Approximation: Approximation.Woolhouse } => "basis.approximation",
                { Annuity.Joint.BothShare: < 1 } => "contract.joint.bothShare",
                { Annuity.Joint.Contingent: true } when contract.Schedule.Start > 0 => "contract.joint.contingent",
                _ => null,
            };
            if (term is not null)
            {
                Assert.Equal(term, Assert.Throws<RefusalException>(() => ValueDistribution.Of(contract, Token)).Field);
                Assert.Equal(
                    term,
                    Assert.Throws<RefusalException>(() => PoolRisk.Of(contract, new Pool(10), Token)).Field
                );
                return;
            }

            double value = contract.Income * (price.IncomeValue + price.DeathBenefitValue);
            Near(value, ValueDistribution.Of(contract, Token).Mean, 1e-9 * value);
        });

    [Fact]
    public void Each_sensitivity_agrees_with_a_finite_difference() => ForEachPension(6000, 500, (drawn, price, _) =>
        {
            Sensitivities found = Pricer.Sensitivities(drawn.Annuity, drawn.Basis, drawn.Amount, Token)!;
            Case WithInterest(Interest interest) => drawn with { Basis = drawn.Basis with { Interest = interest } };
            void Check(string name, double slope, Func<double, Case> moved, Func<Case, double>? measure = null)
            {
                // From above. A step may straddle a kink or drown in rounding, so it is enough that one of several agrees.
                double At(double step) => (measure ?? (each => each.TryPrice()!.Value.Value))(moved(step));
                double[] differences =
                [
                    .. ((double[])[1e-5, 1e-6, 1e-7]).Select(h =>
                        (-5 * At(h) + 8 * At(2 * h) - 3 * At(3 * h)) / (2 * h)
                    ),
                ];
                double nearest = differences.MinBy(difference => Math.Abs(difference - slope));
                Near(nearest, slope, 1e-6 * (Math.Abs(slope) + price.Value), name);
            }

            Check("duration", -found.Duration * price.Value, h => WithInterest(drawn.Basis.Interest.Shifted(h)));
            Check("loading", found.LoadingSensitivity, h =>
                drawn with
                {
                    Basis = drawn.Basis with { Loading = drawn.Basis.Loading + h },
                }
            );
            Check("mortality", found.MortalitySensitivity, h =>
                drawn.WithLives(life => life with { MortalityMultiplier = life.MortalityMultiplier * (1 + h) })
            );
            Check(
                "Macaulay",
                -found.MacaulayDuration * (price.IncomeValue + price.DeathBenefitValue),
                h => WithInterest(drawn.Basis.Interest.Shifted(h)),
                each => Pricer.Value(each.Annuity, each.Basis, price.Value, each.Amount)
            );
            if (
                drawn.Annuity
                is { Payments.Frequency: Frequency.Continuous }
                    or { DeathBenefit: not (CashRefund or InstalmentRefund) }
            )
                Check(
                    "convexity",
                    found.Convexity!.Value * price.Value,
                    h => WithInterest(drawn.Basis.Interest.Shifted(h)),
                    each =>
                        Pricer.Sensitivities(each.Annuity, each.Basis, each.Amount, Token) is { } shifted
                            ? -shifted.Duration * shifted.Price.Value
                            : double.NaN
                );
            if (drawn.CurveTerms.Length > 0)
                Check("key rate", -found.KeyRates[1].Duration * price.Value, h =>
                    WithInterest(
                        new YieldCurve(
                            CurveKind.ZeroForce,
                            drawn.CurveTerms.Select(
                                (years, i) =>
                                    new CurvePoint(years, -Math.Log(drawn.Discount(years)) / years + (i == 1 ? h : 0))
                            )
                        )
                    )
                );

            Case Older(double years) => drawn.WithLives(life => life with { Age = life.Age + years });
            if (found.AgeSensitivity is { } byAge)
                Check("age", byAge, Older);
            else
                Assert.True(
                    Math.Abs(Older(1e-8).TryPrice()!.Value.Value - price.Value) > 1e-6,
                    "The price does not jump with age."
                );
        });

    private static void ForEachPension(int firstSeed, int count, Action<Case, Price, PricedContract> check) =>
        ForEach(firstSeed, count, check, PensionCase.Draw);
}
