namespace PricingGrid.Core;

/// <summary>How often an income is paid. Each value is the number of payments a year.</summary>
public enum Frequency
{
    /// <summary>As a steady flow.</summary>
    Continuous = 0,

    /// <summary>Once a year.</summary>
    Annual = 1,

    /// <summary>Twice a year.</summary>
    Semiannual = 2,

    /// <summary>Four times a year.</summary>
    Quarterly = 4,

    /// <summary>Twelve times a year.</summary>
    Monthly = 12,
}

/// <summary>When in its period a payment is due.</summary>
public enum Timing
{
    /// <summary>At the period's end.</summary>
    Arrears,

    /// <summary>At the period's start.</summary>
    Advance,
}

/// <summary>The schedule of an income. Unless changed it is level, in arrears, from now and for life.</summary>
/// <param name="Frequency">How often it is paid.</param>
public sealed record Payments(Frequency Frequency)
{
    /// <summary>Twelve payments a year.</summary>
    public static Payments Monthly { get; } = new(Frequency.Monthly);

    /// <summary>One payment a year.</summary>
    public static Payments Annual { get; } = new(Frequency.Annual);

    /// <summary>A steady flow.</summary>
    public static Payments Continuous { get; } = new(Frequency.Continuous);

    /// <summary>When in its period a payment is due.</summary>
    public Timing Timing
    {
        get;
        init => field = Limits.CheckDefined(value);
    }

    /// <summary>Years until the income starts, 0 to 130; any fraction.</summary>
    public double DeferralYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>
    /// Instead of a deferral: the income starts when the annuitant reaches this age, 0 to 130, or at once if it has passed.
    /// </summary>
    public double? StartAge
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>At most this many years of payments from the start, or null for life.</summary>
    public double? TermYears
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>Years of payments made in full if anyone is alive at the start.</summary>
    public double CertainYears
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>The yearly step in the income.</summary>
    public Escalation Escalation { get; init; }

    /// <summary>The complete annuity: the income accrued since the last due date is paid at the moment of death.</summary>
    public bool Proportion { get; init; }

    /// <summary>The same payments, deferred until a date. See <see cref="ScheduleDates.YearsBetween"/>.</summary>
    public Payments StartingOn(DateOnly startDate, DateOnly valuationDate)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(startDate, valuationDate);
        return this with { DeferralYears = ScheduleDates.YearsBetween(valuationDate, startDate), StartAge = null };
    }
}
