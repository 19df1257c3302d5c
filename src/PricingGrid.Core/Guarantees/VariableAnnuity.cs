namespace PricingGrid.Core;

/// <summary>
/// A lognormal fund that starts at a premium of 1, and what is guaranteed on it:
/// either a <see cref="Withdrawal"/>, or a term with any of the other riders.
/// </summary>
/// <param name="Policyholder">Null if nobody dies.</param>
/// <param name="Volatility">Of the fund's logarithm, a year.</param>
/// <param name="Fee">A yearly force, taken from the fund.</param>
internal sealed record VariableAnnuity(Life? Policyholder, double Volatility, double Fee)
{
    public double TermYears { get; init; }

    public GuaranteedAmount? Accumulation { get; init; }

    public GuaranteedAmount? Death { get; init; }

    public IncomeRider? Income { get; init; }

    public WithdrawalRider? Withdrawal { get; init; }
}

/// <summary>The premium grown at a yearly rate and raised to the fund's highs, or else the fund at its last reset.</summary>
internal sealed record GuaranteedAmount(double RollUp = 0, double? RatchetYears = null, double? ResetYears = null);

/// <summary>At the term, the greater of the fund and an amount may buy a life annuity at a guaranteed rate.</summary>
internal sealed record IncomeRider(GuaranteedAmount? Amount, double? AnnuityRate);

/// <summary>A yearly share of the base that may be drawn whatever the fund holds, for some years or for life.</summary>
internal sealed record WithdrawalRider(
    double Rate,
    Frequency Frequency = Frequency.Annual,
    double? Years = null,
    double DeferralYears = 0,
    bool StepUp = false
);

/// <summary>The accepted range of the inputs of guarantees.</summary>
internal static class GuaranteeLimits
{
    public static AcceptedRange FundVolatility => new(0, 1);
    public static AcceptedRange Fee => new(0, 1);
    public static AcceptedRange PayoutRate => new(0, 1, AboveMin: true);
    public static AcceptedRange LockInYears => new(0.08, 130);
    public static AcceptedRange Paths => new(1, 1e10);
    public static AcceptedRange MeanReversion => new(0, 5);
    public static AcceptedRange RateVolatility => new(0, 0.2);
}
