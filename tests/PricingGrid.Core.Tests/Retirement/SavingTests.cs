namespace PricingGrid.Core.Tests;

public sealed class SavingTests
{
    // A continuous annuity costs 1 / (0.06 + 0.04) at every age, and exp(−0.1 n) of that if deferred n years.
    private static readonly Basis Basis = new(new Exponential(0.06), Interest.Force(0.04));
    private static readonly Annuity Immediate = new(new Life(55), Payments.Continuous);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_contribution_comes_after_the_growth_and_before_the_purchase_and_nothing_is_spent()
    {
        var strategy = new RetirementStrategy(Immediate, Amount.Premium(1000))
        {
            Contributions = [new(year: 2, 300), new(year: 1, 100), new(year: 2, 200)],
            Purchases = [new(year: 2, share: 0.5)],
        };

        StrategyProjection projection = strategy.Project(Basis, fundReturn: 0.1, Token);

        Assert.Equal(1200, projection.Years[1].Fund, 1e-9);
        Assert.Equal(910, projection.Years[2].Fund, 1e-9);
        Assert.Equal(91, projection.FinalIncome, 1e-9);
        Assert.Null(projection.BreakEvenReturn);
    }

    [Fact]
    public void Recurrent_premiums_each_buy_an_income_from_the_same_date_which_meets_spending_pro_rata()
    {
        Annuity deferred = Immediate with { Payments = Payments.Continuous with { DeferralYears = 2.25 } };
        var strategy = new RetirementStrategy(deferred, Amount.Premium(10_000))
        {
            Spending = 1000,
            Purchases = [new(year: 0, share: 0.1), new(year: 1, share: 0.25), new(year: 4, share: 0.1)],
        };

        IReadOnlyList<StrategyYear> years = strategy.Project(Basis, fundReturn: 0, Token).Years;

        double income = 100 * Math.Exp(0.225) + 200 * Math.Exp(0.125);
        Assert.Equal(income, years[1].AnnuityIncome, 1e-8);
        Assert.Equal(1000, years[2].Withdrawal, 1e-8);
        Assert.Equal(1000 - 0.75 * income, years[3].Withdrawal, 1e-8);
        Assert.Equal(1000 - income, years[4].Withdrawal, 1e-8);
        Assert.Equal(income + 0.01 * (3000 + 1.75 * income), years[4].AnnuityIncome, 1e-8);
    }

    [Fact]
    public void A_purchase_is_quoted_at_the_age_reached_unless_it_has_a_contract_or_basis_of_its_own()
    {
        var ageing = new Basis(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));
        double IncomeFrom(StrategyPurchase purchase) =>
            new RetirementStrategy(Immediate, Amount.Premium(1000)) { Spending = 0, Purchases = [purchase] }
                .Project(ageing, fundReturn: 0, Token)
                .FinalIncome;

        double priceAt65 = Pricer.Price(Immediate with { Annuitant = new Life(65) }, ageing).Value;
        Assert.Equal(1000 / priceAt65, IncomeFrom(new(year: 10, share: 1)), 1e-9);
        Assert.Equal(100, IncomeFrom(new(year: 10, share: 1) { Basis = Basis }), 1e-9);
        Assert.Equal(
            "purchases[0].year",
            Assert.Throws<RefusalException>(() => IncomeFrom(new(year: 80, share: 1))).Field
        );
    }
}
