using static PricingGrid.Core.Tests.SoldCases;

namespace PricingGrid.Core.Tests;

/// <summary>The terms of pensions that the random mixes do not draw, on figures that can be worked by hand.</summary>
public sealed class PensionTermTests
{
    private static readonly DateOnly Today = new(2026, 6, 30);

    private static readonly RatesOfYear[] TwoYears = [new(65, [0.1, 0.2, 0.4, 1]), new(65, [0.09, 0.18, 0.3, 1])];

    [Theory]
    [InlineData("2026-12-31", "2027-01-01", 1.0 / 31)]
    [InlineData("2026-01-31", "2026-02-28", 1)]
    [InlineData("2026-01-31", "2026-03-01", 1 + 1.0 / 31)]
    [InlineData("2027-03-15", "2026-01-01", -14 - 14.0 / 31)]
    public void The_time_between_two_dates_is_counted_in_months(string from, string to, double months) =>
        Assert.Equal(months / 12, ScheduleDates.YearsBetween(DateOnly.Parse(from), DateOnly.Parse(to)), 1e-15);

    [Fact]
    public void A_start_date_becomes_a_deferral_and_cannot_be_in_the_past()
    {
        var today = new DateOnly(2026, 1, 1);
        Payments fromJuly = (Payments.Monthly with { StartAge = 65 }).StartingOn(new DateOnly(2028, 7, 1), today);

        Assert.Equal(Payments.Monthly with { DeferralYears = 2.5 }, fromJuly);
        Assert.Throws<ArgumentOutOfRangeException>(() => Payments.Monthly.StartingOn(today.AddDays(-1), today));
    }

    [Fact]
    public void A_life_follows_its_diagonal_through_a_table_by_calendar_year_whose_last_year_persists()
    {
        Assert.Equal(
            0.9 * 0.82 * 0.7,
            MortalityTable.ByCalendarYear(2026, TwoYears, Today).Survival(new Life(65), 3),
            1e-15
        );
        Assert.Equal(
            0.91 * 0.82,
            MortalityTable.ByCalendarYear(2020, TwoYears, Today).Survival(new Life(65), 2),
            1e-15
        );
        Assert.Equal(
            0.9 * 0.82,
            MortalityTable.ByCalendarYear(2026, TwoYears, Today).WithAgeOffset(-2).Survival(new Life(67), 2),
            1e-15
        );
        Assert.Equal(
            "basis.valuationDate",
            Assert.Throws<RefusalException>(() => MortalityTable.ByCalendarYear(2027, TwoYears, Today)).Field
        );
    }

    [Fact]
    public void A_life_has_the_rates_of_its_own_year_of_birth()
    {
        var table = MortalityTable.ByBirthYear(1960, TwoYears, Today);

        // At the end of June 2026, a life of 65¼ was born in March 1961, and one of 65¾ in September 1960.
        Assert.Equal(0.91 / (1 - 0.25 * 0.09), table.Survival(new Life(65.25), 0.75), 1e-15);
        Assert.Equal(0.9 / (1 - 0.75 * 0.1), table.Survival(new Life(65.75), 0.25), 1e-15);
        Assert.Equal(0.9, table.Survival(new Life(65) { BirthYear = 1960 }, 1), 1e-15);
        Assert.Contains("1960 to 1961", Assert.Throws<RefusalException>(() => table.Survival(new Life(67), 1)).Message);
    }

    [Theory]
    [InlineData(60, 0, 0.01)]
    [InlineData(61, 1, 0.02)]
    [InlineData(62, 2, 0.3)]
    [InlineData(61, 40, 0.2)]
    public void A_life_that_was_selected_earlier_is_further_through_its_select_rates(int age, int selectYears, double q)
    {
        var select = new Dictionary<int, IReadOnlyList<double>> { [60] = [0.01, 0.02], [61] = [0.03, 0.04] };
        var table = new MortalityTable(60, [0.1, 0.2, 0.3, 0.4, 1], select);

        Assert.Equal(1 - q, table.Survival(new Life(age) { SelectYears = selectYears }, 1), 1e-15);
    }

    [Fact]
    public void Multipliers_are_combined_before_the_cap_and_leave_certain_death_alone()
    {
        Mortality table = new MortalityTable(100, [0.5, 1]).WithAgeFactors(100, [2]).WithMultiplier(3);
        var life = new Life(100) { MortalityMultiplier = 0.1 };

        Assert.Equal(0.7, table.Survival(life, 1), 1e-15);
        Assert.Equal(0, table.Survival(life, 2), 1e-15);
    }

    [Fact]
    public void Annual_par_bonds_are_worth_par_with_the_spread_added_to_their_coupons()
    {
        Interest curve = new YieldCurve(CurveKind.ParAnnual, [new(0.5, 0.02), new(1, 0.025), new(5, 0.04)]).WithSpread(
            0.01
        );

        Assert.Equal(1 / 1.015, curve.Discount(0.5), 1e-15);
        Assert.Equal(1, 0.05 * Enumerable.Range(1, 5).Sum(year => curve.Discount(year)) + curve.Discount(5), 1e-14);
    }

    [Fact]
    public void EIOPAs_rule_takes_the_least_alpha_that_converges_and_says_so()
    {
        var liquid = new YieldCurve(
            CurveKind.ZeroEffective,
            [new(1, 0.01), new(10, 0.015), new(20, 0.02), new(30, 0.09)]
        );
        YieldCurve curve = liquid.WithSmithWilson(0.033, lastLiquidYears: 20);
        string warning = Assert.Single(
            Pricer.Warnings(new Annuity(new Life(65), Payments.Annual), Paper with { Interest = curve })
        );
        double alpha = double.Parse(warning.Split(' ')[3].TrimEnd(','));

        // Beyond the liquid points, discount × (1 + ultimate rate)^t is a constant less a multiple of exp(−alpha × t).
        double GapAt60(double speed)
        {
            YieldCurve extended = liquid.WithSmithWilson(0.033, speed, 20);
            double Level(double t) => extended.Discount(t) * Math.Pow(1.033, t);
            return Math.Abs((Level(61) - Level(60)) / Level(60) * speed / (1 - Math.Exp(-speed)));
        }

        Assert.InRange(GapAt60(alpha), 0, 1e-4);
        Assert.InRange(GapAt60(alpha - 1e-6), 1e-4, 1);
        Assert.Equal(Math.Pow(1.02, -20), curve.Discount(20), 1e-15);
        Assert.Equal(
            curve.WithSpread(0.01).Discount(70),
            ((YieldCurve)liquid.WithSpread(0.01)).WithSmithWilson(0.033, lastLiquidYears: 20).Discount(70)
        );
    }

    [Fact]
    public void A_jump_in_the_forward_rates_and_an_absurd_price_are_warned_of()
    {
        var annuity = new Annuity(new Life(65), Payments.Annual);
        Basis slipped = Paper with { Interest = new YieldCurve(CurveKind.ZeroForce, [new(29, 0.03), new(30, 0.033)]) };
        Basis negative = Paper with { Interest = Interest.Force(-0.19) };

        Assert.Contains("from 3% to 12% at 29 years", Assert.Single(Pricer.Warnings(annuity, slipped)));
        Assert.Contains(
            "1,000 times",
            Assert.Single(Pricer.Warnings(annuity, negative, Pricer.Price(annuity, negative)))
        );
        Assert.Empty(Pricer.Warnings(annuity, Paper, Pricer.Price(annuity, Paper)));
    }

    [Fact]
    public void Terms_that_have_no_meaning_together_are_refused_by_name()
    {
        var single = new Annuity(new Life(60), Payments.Monthly);
        var popUp = new Joint(new Life(60)) { BothShare = 0.9 };
        Basis woolhouse = Paper with { Approximation = Approximation.Woolhouse };
        (string Field, Annuity Annuity, Basis Basis)[] refused =
        [
            (
                "contract.payments.startAge",
                single with
                {
                    Payments = Payments.Monthly with { StartAge = 65, DeferralYears = 5 },
                },
                Paper
            ),
            ("contract.joint.bothShare", single with { Joint = popUp, DeathBenefit = new CashRefund() }, Paper),
            (
                "contract.joint.bothShare",
                single with
                {
                    Joint = popUp,
                    Payments = Payments.Monthly with { CertainYears = 5 },
                },
                Paper
            ),
            (
                "contract.joint.bothShare",
                single with
                {
                    Joint = popUp,
                    Payments = Payments.Monthly with { Proportion = true },
                },
                Paper
            ),
            (
                "contract.joint.contingent",
                single with
                {
                    Joint = new Joint(new Life(60)) { Contingent = true },
                    Payments = Payments.Monthly with { StartAge = 65 },
                    DeathBenefit = new LumpSum(1),
                },
                Paper
            ),
            (
                "contract.payments.escalation.steps",
                single with
                {
                    Payments = Payments.Monthly with { Escalation = Escalation.Steps(1, 0) },
                    DeathBenefit = new InstalmentRefund(),
                },
                Paper
            ),
            (
                "contract.annuitant.mortalityClass",
                single with
                {
                    Annuitant = new Life(60) { MortalityClass = "disabled" },
                },
                Paper
            ),
            (
                "basis.interest.segments",
                single with
                {
                    Payments = Payments.Monthly with { Proportion = true },
                },
                Paper with
                {
                    Interest = Interest.Segments(0.03, 0.04, 0.05),
                }
            ),
            ("basis.approximation", single with { Payments = Payments.Monthly with { TermYears = 10.5 } }, woolhouse),
            ("basis.approximation", single with { Payments = Payments.Continuous }, woolhouse),
        ];

        Assert.All(refused, each =>
            Assert.Equal(
                each.Field,
                Assert.Throws<RefusalException>(() => Pricer.Price(each.Annuity, each.Basis)).Field
            )
        );
    }
}
