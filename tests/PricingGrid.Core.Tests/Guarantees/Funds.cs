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
            ["lapses"] = Term(9.5) with
            {
                Accumulation = new(),
                Death = new() { RollUp = 0.02 },
                Lapse = Lapses,
            },
            ["surrender"] = Term(8) with
            {
                Surrender = new() { RollUp = 0.01 },
                Income = new() { Amount = new(), AnnuityRate = 0.14 },
                Lapse = Lapses with { Charge = 0 },
            },
            ["ratcheted surrender"] = Term(8) with
            {
                Surrender = new() { RatchetYears = 2 },
                Lapse = Lapses with { Charge = 0 },
            },
            ["contributions"] = Term(8) with
            {
                Income = new()
                {
                    Amount = new() { RollUp = 0.02 },
                    AnnuityRate = 0.14,
                },
                Death = new() { ResetYears = 1.5 },
                Contributions = [new(3, 0.5), new(1, 0.25), new(3, 0.25), new(7, 2)],
                Lapse = Lapses,
            },
            ["contributions and ratchets"] = Term(8) with
            {
                Accumulation = new() { RollUp = 0.01, RatchetYears = 2 },
                Surrender = new() { RollUp = -0.02, RatchetYears = 0.75 },
                Contributions = [new(2, 0.5), new(5, 1)],
                Lapse = Lapses with { Charge = 0 },
            },
            ["death beside withdrawals"] = Holding with
            {
                Withdrawal = new(0.05)
                {
                    Frequency = Frequency.Semiannual,
                    DeferralYears = 1.25,
                    StepUp = true,
                },
                Death = new(),
            },
            ["roll-up and early step-ups"] = Holding with
            {
                Withdrawal = new(0.06)
                {
                    DeferralYears = 4.5,
                    RollUp = 0.04,
                    StepUp = true,
                    StepUpYears = 3,
                },
            },
            ["rising rates"] = Holding with
            {
                Withdrawal = new(0.04)
                {
                    Frequency = Frequency.Quarterly,
                    DeferralYears = 0.5,
                    LaterRates = [0, 0.06, 0.09],
                },
            },
        };

    /// <summary>Contracts whose payoff jumps where a withdrawal just empties the fund, since nobody surrenders an empty one.</summary>
    public static IReadOnlyDictionary<string, VariableAnnuity> Lapsing { get; } =
        new Dictionary<string, VariableAnnuity>
        {
            ["lifelong with lapses"] = Holding with { Withdrawal = new(0.08), Lapse = Lapses },
            ["everything with lapses"] = Holding with
            {
                Withdrawal = new(0.08)
                {
                    Years = 20,
                    DeferralYears = 1.5,
                    RollUp = 0.03,
                    StepUp = true,
                    StepUpYears = 5,
                },
                Death = new(),
                Lapse = Lapses,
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

    /// <summary>The flat basis, but a burst of interest in the first weeks makes the fund jump, and discounts every payment by as much.</summary>
    public static Basis Jumped(double jump) =>
        new(Law, new YieldCurve(CurveKind.ZeroForce, [new(0.05, 0.03 + jump / 0.05), new(100, 0.03 + jump / 100)]));

    /// <summary>Two independent figures are within four of their joint standard errors, or rounding if they have none.</summary>
    public static void AssertAgree(Estimate expected, Estimate actual) =>
        Assert.Equal(
            expected.Value,
            actual.Value,
            1e-12 + 4 * double.Hypot(expected.StandardError, actual.StandardError)
        );

    private static Lapse Lapses => new([0.02, 0.15, 0.1]) { Charge = 0.06 };

    private static VariableAnnuity Holding => new(new Life(70), volatility: 0.2, fee: 0.01);

    private static VariableAnnuity Term(double years) => Holding with { TermYears = years };
}
