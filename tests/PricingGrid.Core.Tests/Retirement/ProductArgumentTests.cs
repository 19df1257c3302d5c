namespace PricingGrid.Core.Tests;

/// <summary>The library refuses a wrong argument by its own name, with no service in front of it.</summary>
public sealed class ProductArgumentTests
{
    private static readonly Life Life = new(65);
    private static readonly Basis Basis = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));
    private static readonly Annuity Annuity = new(Life, Payments.Annual);
    private static readonly MarketOutcome[] Half = [new(0.5, 1)];

    private static readonly Dictionary<string, Func<object>> WrongCalls = new()
    {
        ["Volatility"] = () => new VariableAnnuity(Life, volatility: 20, fee: 0),
        ["Paths"] = () => new VariableAnnuityOptions { Paths = 0 },
        ["rates"] = () => new Lapse([]),
        ["Rate"] = () => new WithdrawalRider(double.NaN),
        ["year"] = () => new Contribution(year: 0, amount: 1),
        ["AnnuityRate"] = () => new AnnuityOption(Life, termYears: 10, annuityRate: 7),
        ["fundReturn"] = () => new RetirementStrategy(Annuity, default).Project(Basis, fundReturn: 5),
        ["Purchases"] = () => new RetirementStrategy(Annuity, default) { Purchases = [null!] },
        ["share"] = () => new ParticipatingLink([0.01], share: 85),
        ["members"] = () => new Tontine(Life, members: 0, contribution: 1),
        ["care"] = () => new LongTermCare(Life, Basis, care: null!),
        ["careIncome"] = () => new LongTermCare(Life, Basis, new(Basis.Mortality)).PriceStandAlone(careIncome: -1),
        ["survival"] = () => new AnnuityMarket(riskAversion: 2, initialIncome: 1, survival: [new(2, 1)], Half),
        ["quotes"] = () => Calibration.Fit([], Basis, [BasisParameter.Force]),
    };

    public static TheoryData<string> Names => [.. WrongCalls.Keys];

    [Theory, MemberData(nameof(Names))]
    public void A_wrong_argument_is_named(string name) =>
        Assert.Equal(name, Assert.ThrowsAny<ArgumentException>(WrongCalls[name]).ParamName);
}
