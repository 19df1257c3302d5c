namespace PricingGrid.Core.Tests;

public sealed class ClosedFormTests
{
    private static readonly Gompertz Law = new(modalAge: 90, dispersion: 10);
    private static readonly Life At65 = new(age: 65);

    [Theory]
    [InlineData(0.05, 0.03)]
    [InlineData(0.02, -0.018)]
    [InlineData(0.001, 0)]
    [InlineData(2, 1)]
    public void On_exponential_mortality_a_life_annuity_is_a_geometric_series(double mortality, double force)
    {
        var basis = new Basis(new Exponential(mortality), Interest.Force(force));

        Assert.Equal(1, Pricer.Price(new Annuity(At65, Payments.Continuous), basis).Value * (mortality + force), 1e-11);
        Assert.Equal(
            1,
            Pricer.Price(new Annuity(At65, Payments.Monthly), basis).Value
                * 12
                * (Math.Exp((mortality + force) / 12) - 1),
            1e-11
        );
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-7)]
    public void A_loaded_instalment_refund_at_a_tiny_rate_is_an_annuity_certain_that_outlasts_every_life(double force)
    {
        var basis = new Basis(Law, Interest.Force(force)) { Loading = 0.15 };

        Sensitivities found = Pricer.Sensitivities(
            new Annuity(At65, Payments.Continuous) { DeathBenefit = new InstalmentRefund() },
            basis,
            cancellation: TestContext.Current.CancellationToken
        )!;

        // Then x = r × A solves x = 1.15 × (1 − exp(−x)), so A is in proportion to 1 / r.
        double x = force * found.Price.Value;
        Assert.Equal(1, 1.15 * (1 - Math.Exp(-x)) / x, 1e-11);
        Assert.Equal(1, found.Duration * force, 1e-8);
        Assert.Equal(2, found.Convexity!.Value * force * force, 1e-6);
    }

    [Fact]
    public void An_instalment_refund_that_a_shrinking_income_never_repays_is_a_perpetuity_however_small_its_last_payments()
    {
        const double Step = -0.1888,
            Force = -0.2;
        var shrinking = new Annuity(new Life(0), Payments.Continuous with { Escalation = Escalation.Compound(Step) })
        {
            DeathBenefit = new InstalmentRefund(),
        };

        Price price = Pricer.Price(
            shrinking,
            new Basis(new MortalityTable(0, Enumerable.Repeat(0.01, 120)), Interest.Force(Force))
        );

        Assert.Equal(1, price.Value / ((1 - Math.Exp(-Force)) / Force / (1 - (1 + Step) * Math.Exp(-Force))), 1e-11);
    }

    [Theory]
    [InlineData(Frequency.Continuous)]
    [InlineData(Frequency.Monthly)]
    [InlineData(Frequency.Annual)]
    public void A_full_refund_at_no_interest_is_not_viable_on_a_law_or_a_table(Frequency frequency)
    {
        foreach (Mortality mortality in new Mortality[] { Law, new MortalityTable(65, [0.1, 0.3, 0.6, 1]) })
        {
            foreach (DeathBenefit refund in new DeathBenefit[] { new CashRefund(), new InstalmentRefund() })
                Assert.False(
                    Pricer
                        .Price(
                            new Annuity(At65, new Payments(frequency)) { DeathBenefit = refund },
                            new Basis(mortality, Interest.Force(0))
                        )
                        .IsViable
                );
        }
    }

    [Fact]
    public void Yearly_premiums_are_the_single_premium_over_an_annuity_due()
    {
        var deferred = new Annuity(At65, Payments.Continuous with { DeferralYears = 10 }) { PremiumYears = 10 };

        Price price = Pricer.Price(deferred, new Basis(new Exponential(0.02), Interest.Force(0.03)));

        Assert.Equal(
            Math.Exp(-0.5) / 0.05 * (1 - Math.Exp(-0.05)) / (1 - Math.Exp(-0.5)),
            price.AnnualPremium!.Value,
            1e-12
        );
    }

    [Fact]
    public void A_par_curve_prices_each_of_its_bonds_at_par()
    {
        CurvePoint[] yields = [new(0.25, 0.05), new(0.5, 0.048), new(2, 0.04), new(7, -0.003), new(30, 0.02)];

        var curve = new YieldCurve(CurveKind.ParSemiannual, yields);

        Assert.Equal(1 / 1.0125, curve.Discount(0.25), 1e-15);
        Assert.All(yields[1..], bond =>
            Assert.Equal(
                1,
                curve.Discount(bond.Years)
                    + Enumerable.Range(1, (int)(2 * bond.Years)).Sum(k => bond.Rate / 2 * curve.Discount(k / 2.0)),
                1e-13
            )
        );
    }

    [Fact]
    public void A_quote_at_the_fair_price_has_a_moneys_worth_of_one()
    {
        // At a force of 3% and mortality of 2%, a life annuity is worth 20.
        var basis = new Basis(new Exponential(0.02), Interest.Force(0.03)) { Loading = 0.5 };

        var fair = MoneysWorth.Of(new Annuity(At65, Payments.Continuous), basis, premium: 100, income: 5);
        var dear = MoneysWorth.Of(new Annuity(At65, Payments.Continuous), basis, premium: 100, income: 4);

        Assert.Equal(1, fair.PriceRatio!.Value, 1e-12);
        Assert.Equal(0.8, dear.ValueRatio, 1e-12);
        Assert.Equal(0.25, dear.ImpliedLoading, 1e-12);
        Assert.Equal(0.02, dear.ImpliedForce!.Value, 1e-12);
    }

    [Fact]
    public void A_statement_for_a_younger_participant_starts_at_67_with_monthly_payments_in_advance()
    {
        var line = Illustration.Of(age: 40, balance: 125_000, new Basis(new Exponential(0.04), Interest.Force(0.02)));

        static double Due(double decay) => 1 / (1 - Math.Exp(-decay / 12));
        Assert.Equal(67, line.StartAge);
        Assert.Equal(125_000 / Due(0.06), line.SingleLifePayment!.Value, 1e-8);
        Assert.Equal(125_000 / (2 * Due(0.06) - Due(0.10)), line.JointLifePayment!.Value, 1e-8);
    }

    [Fact]
    public void The_library_refuses_an_input_out_of_range_by_name()
    {
        Assert.Equal("Age", Assert.Throws<ArgumentOutOfRangeException>(() => At65 with { Age = double.NaN }).ParamName);
        Assert.Equal("force", Assert.Throws<ArgumentOutOfRangeException>(() => Interest.Force(4.5)).ParamName);
        Assert.Equal("Dispersion", Assert.Throws<ArgumentOutOfRangeException>(() => new Gompertz(90, 0)).ParamName);
    }
}
