namespace PricingGrid.Core.Tests;

/// <summary>What the tests of guarantees start from.</summary>
internal static class Funds
{
    public static Gompertz Law { get; } = new(modalAge: 90, dispersion: 10);

    public static Basis Flat { get; } = new(Law, Interest.Force(0.03));

    public static Basis OnCurve { get; } =
        new(Law, new YieldCurve(CurveKind.ZeroForce, [new(1, 0.01), new(5, 0.03), new(20, 0.045)]));

    /// <summary>A contract of each kind, by name; several have dates that do not line up.</summary>
    public static IReadOnlyDictionary<string, VariableAnnuity> Named { get; } =
        new Dictionary<string, VariableAnnuity>
        {
            ["roll-up"] = Term(10) with { Accumulation = new() { RollUp = 0.02 } },
            ["death"] = Term(12.5) with { Death = new() { RollUp = 0.03 } },
            ["reset"] = Term(10) with
            {
                Accumulation = new() { ResetYears = 4 },
                Death = new() { ResetYears = 1.5 },
            },
            ["income"] = Term(8) with
            {
                Income = new()
                {
                    Amount = new() { RollUp = 0.01 },
                    AnnuityRate = 0.14,
                },
            },
            ["annuity rate"] = Term(8.25) with { Income = new() { AnnuityRate = 0.15 } },
            ["ratchet"] = Term(10) with { Accumulation = new() { RatchetYears = 1 } },
            ["two ratchets"] = Term(7.5) with
            {
                Income = new()
                {
                    Amount = new() { RollUp = 0.02, RatchetYears = 2 },
                    AnnuityRate = 0.11,
                },
                Death = new() { RollUp = -0.01, RatchetYears = 0.75 },
            },
            ["fixed withdrawals"] = new(null, 0.2, 0.01)
            {
                Withdrawal = new(0.1) { Frequency = Frequency.Quarterly, Years = 10 },
            },
            ["lifelong"] = Holding with { Withdrawal = new(0.07) },
            ["step-up"] = Holding with
            {
                Withdrawal = new(0.07) { DeferralYears = 3, StepUp = true },
            },
            ["step-up off the dates"] = Holding with
            {
                Withdrawal = new(0.1)
                {
                    Frequency = Frequency.Semiannual,
                    Years = 12,
                    DeferralYears = 1.25,
                    StepUp = true,
                },
            },
        };

    public static VariableAnnuityValuation Value(
        VariableAnnuity contract,
        Basis basis,
        long paths = 65_536,
        long seed = 1,
        bool solveFee = false
    ) =>
        contract.Value(
            basis,
            new VariableAnnuityOptions
            {
                Paths = paths,
                Seed = seed,
                SolveFee = solveFee,
            },
            TestContext.Current.CancellationToken
        );

    /// <summary>Two independent figures are within four of their joint standard errors, or rounding if they have none.</summary>
    public static void AssertAgree(Estimate expected, Estimate actual) =>
        Assert.Equal(
            expected.Value,
            actual.Value,
            1e-12 + 4 * double.Hypot(expected.StandardError, actual.StandardError)
        );

    private static VariableAnnuity Holding => new(new Life(70), volatility: 0.2, fee: 0.01);

    private static VariableAnnuity Term(double years) => Holding with { TermYears = years };
}
