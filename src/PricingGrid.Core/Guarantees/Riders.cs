namespace PricingGrid.Core;

/// <summary>An amount that a rider guarantees at each time. Unless changed, it is the money paid in.</summary>
public sealed record GuaranteedAmount
{
    /// <summary>The money paid in grows at this rate, compounded yearly: −0.2 to 0.2.</summary>
    public double RollUp
    {
        get;
        init => field = GuaranteeLimits.RollUp.Check(value);
    }

    /// <summary>The amount is at least the highest fund at 0 and at the multiples of these years: 0.08 to 130.</summary>
    public double? RatchetYears
    {
        get;
        init => field = GuaranteeLimits.LockInYears.Check(value);
    }

    /// <summary>The amount is the fund at the last multiple of these years, even if lower. A reset stands alone.</summary>
    public double? ResetYears
    {
        get;
        init => field = GuaranteeLimits.LockInYears.Check(value);
    }
}

/// <summary>
/// At the term the insurer pays max(fund, amount) × max(1, annuity rate × ä) − fund, where ä is the value then of 1 a
/// year in advance for life. It needs an amount, an annuity rate or both.
/// </summary>
public sealed record IncomeRider
{
    /// <summary>The least that is converted to an annuity.</summary>
    public GuaranteedAmount? Amount { get; init; }

    /// <summary>The yearly income for each 1 converted: above 0, to 1. Null for the market's rate.</summary>
    public double? AnnuityRate
    {
        get;
        init => field = GuaranteeLimits.PayoutRate.Check(value);
    }
}

/// <summary>
/// A share of the benefit base is withdrawn at the end of each period while the policyholder lives, and the insurer
/// pays what the fund lacks. The base starts at the premium.
/// </summary>
public sealed record WithdrawalRider
{
    /// <summary>Yearly withdrawals for life at this rate.</summary>
    public WithdrawalRider(double rate) => Rate = rate;

    /// <summary>A year's withdrawals as a share of the base: above 0, to 1.</summary>
    public double Rate
    {
        get;
        init => field = GuaranteeLimits.PayoutRate.Check(value);
    }

    /// <summary>The rates of the second, third, … year of withdrawals, each 0 to 1. The last persists.</summary>
    public IReadOnlyList<double> LaterRates
    {
        get;
        init =>
            field = value is []
                ? []
                : Arguments.Numbers(value, Limits.Share, GuaranteeLimits.MaxYearlyRates, nameof(LaterRates));
    } = [];

    /// <summary>How often they are taken; never continuously. The default is yearly.</summary>
    public Frequency Frequency { get; init; } = Frequency.Annual;

    /// <summary>Years of withdrawals from the end of the deferral, or null for life.</summary>
    public double? Years
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>Years before the first period that ends in a withdrawal, 0 to 130.</summary>
    public double DeferralYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>The base compounds at this rate on each anniversary up to the end of the deferral: −0.2 to 0.2.</summary>
    public double RollUp
    {
        get;
        init => field = GuaranteeLimits.RollUp.Check(value);
    }

    /// <summary>On each anniversary, after that day's withdrawal, the base rises to the fund if that is higher.</summary>
    public bool StepUp { get; init; }

    /// <summary>The anniversary of the last step-up, 1 to 130; null if they never end. It needs <see cref="StepUp"/>.</summary>
    public int? StepUpYears
    {
        get;
        init => field = (int?)GuaranteeLimits.StepUpYears.Check(value);
    }

    /// <summary>The rate in a year of withdrawals, counted from 0.</summary>
    internal double RateIn(int year) =>
        year == 0 || LaterRates.Count == 0 ? Rate : LaterRates[Math.Min(year, LaterRates.Count) - 1];
}

/// <summary>
/// The surrenders on each anniversary before the term or the last withdrawal. Those who surrender take the fund, and
/// their guarantees and fees end. Nobody surrenders an empty fund.
/// </summary>
public sealed record Lapse
{
    /// <summary>Surrenders at these yearly rates, with no charge.</summary>
    public Lapse(IEnumerable<double> rates) =>
        Rates = Arguments.Numbers(rates, Limits.Share, GuaranteeLimits.MaxYearlyRates);

    /// <summary>The share of the living policyholders who surrender on anniversary 1, 2, …. The last persists.</summary>
    public IReadOnlyList<double> Rates { get; }

    /// <summary>The share of a surrendered fund that the insurer keeps, 0 to 1.</summary>
    public double Charge
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    internal double RateOn(int anniversary) => Rates[Math.Min(anniversary, Rates.Count) - 1];
}
