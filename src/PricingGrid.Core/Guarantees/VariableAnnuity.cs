namespace PricingGrid.Core;

/// <summary>
/// A lognormal fund that is bought with a premium, and what the insurer guarantees on it. The contract has either a
/// <see cref="Withdrawal"/>, or <see cref="TermYears"/> with at least one of the other riders.
/// </summary>
/// <remarks>
/// On each anniversary, in this order: the fund grows and guaranteed amounts roll up; deaths are paid; the withdrawal
/// base rolls up; the withdrawal is taken; the base steps up; policyholders surrender; a ratchet or reset looks at the
/// fund; a contribution is paid in.
/// </remarks>
public sealed record VariableAnnuity
{
    /// <summary>A fund with no riders yet, for a premium of 1.</summary>
    public VariableAnnuity(Life? policyholder, double volatility, double fee)
    {
        Policyholder = policyholder;
        Volatility = volatility;
        Fee = fee;
    }

    /// <summary>The insured life; null if nobody dies.</summary>
    public Life? Policyholder { get; init; }

    /// <summary>The yearly standard deviation of the fund's logarithm, 0 to 1.</summary>
    public double Volatility
    {
        get;
        init => field = GuaranteeLimits.FundVolatility.Check(value);
    }

    /// <summary>A yearly force that is taken from the fund, 0 to 1.</summary>
    public double Fee
    {
        get;
        init => field = GuaranteeLimits.Fee.Check(value);
    }

    /// <summary>The fund at time 0: money above 0, to 1e15. The default is 1.</summary>
    public double Premium
    {
        get;
        init => field = Limits.Amount.Check(value);
    } = 1;

    /// <summary>Years until the riders and fees end: above 0, to 130. Null with a <see cref="Withdrawal"/>.</summary>
    public double? TermYears
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>GMAB: the fund's shortfall from this amount is paid at the term, if the policyholder is alive.</summary>
    public GuaranteedAmount? Accumulation { get; init; }

    /// <summary>
    /// GMDB: the shortfall is paid at the end of the year of a death within the term. Beside a <see cref="Withdrawal"/>
    /// the amount is the premium less the withdrawals so far, and is paid at the end of the withdrawal period.
    /// </summary>
    public GuaranteedAmount? Death { get; init; }

    /// <summary>GMSB: the shortfall is paid to each who surrenders. It needs a <see cref="Lapse"/> with no charge.</summary>
    public GuaranteedAmount? Surrender { get; init; }

    /// <summary>GMIB: a guaranteed amount to annuitize at the term, a guaranteed annuity rate, or both.</summary>
    public IncomeRider? Income { get; init; }

    /// <summary>GMWB, or GLWB if it is for life.</summary>
    public WithdrawalRider? Withdrawal { get; init; }

    /// <summary>How many policyholders surrender; null if none do.</summary>
    public Lapse? Lapse { get; init; }

    /// <summary>
    /// Paid in by everyone still in force, in years 1 to the term − 1. Each adds to every guaranteed amount, and rolls
    /// up from its own date.
    /// </summary>
    public IReadOnlyList<Contribution> Contributions
    {
        get;
        init => field = Arguments.AtMost(value, Contribution.MaxCount, nameof(Contributions));
    } = [];

    /// <summary>The end of the saving phase: the term, or the end of the withdrawals' deferral.</summary>
    internal double IncomeStart => Withdrawal?.DeferralYears ?? TermYears ?? 0;

    /// <summary>The risk-neutral value of the riders and of the fees, in closed form where there is one.</summary>
    /// <param name="basis">Its mortality and interest. Its loading and expenses play no part.</param>
    /// <param name="options">The paths, the seed and whether to find the fair fee.</param>
    /// <param name="cancellation">Stops a simulation.</param>
    /// <exception cref="RefusalException">The riders have no meaning together, or the basis does not serve them.</exception>
    public VariableAnnuityValuation Value(
        Basis basis,
        VariableAnnuityOptions? options = null,
        CancellationToken cancellation = default
    ) => new GuaranteeSimulation(this, Arguments.NotNull(basis), options ?? new()).RunAllBlocks(cancellation);
}

/// <summary>How a <see cref="VariableAnnuity"/> is valued.</summary>
public sealed record VariableAnnuityOptions
{
    internal const long DefaultPaths = 262_144;

    /// <summary>The paths to simulate: 1 to 1e10, rounded up to a multiple of 1,024. The default is 262,144.</summary>
    public long Paths
    {
        get;
        init => field = (long)GuaranteeLimits.Paths.Check(value);
    } = DefaultPaths;

    /// <summary>The same seed and paths give the same digits.</summary>
    public long Seed { get; init; }

    /// <summary>Also find the <see cref="VariableAnnuityValuation.FairFee"/>.</summary>
    public bool SolveFee { get; init; }
}

/// <summary>What the guarantees and the fees of a <see cref="VariableAnnuity"/> are worth today.</summary>
public sealed record VariableAnnuityValuation
{
    internal VariableAnnuityValuation() { }

    /// <summary>Money: all that the insurer pays, at the contract's own fee.</summary>
    public Estimate GuaranteeValue { get; internal init; }

    /// <summary>Money: the fees until the term or the last withdrawal, and any surrender charges.</summary>
    public Estimate FeeValue { get; internal init; }

    /// <summary>The change in <see cref="GuaranteeValue"/> for each 1 by which the fund moves just after time 0.</summary>
    public Estimate Delta { get; internal init; }

    /// <summary>Money: the change in <see cref="GuaranteeValue"/> for each 1 of volatility.</summary>
    public Estimate Vega { get; internal init; }

    /// <summary>The fee at which the two values are equal. Null if it was not asked for, or no fee up to 1 is enough.</summary>
    public Estimate? FairFee { get; internal init; }

    /// <summary>The number of paths that were simulated; 0 if none were needed.</summary>
    public long Paths { get; internal init; }

    /// <summary>What a user should know about the assumptions.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
