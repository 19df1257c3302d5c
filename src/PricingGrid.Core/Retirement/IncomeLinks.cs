namespace PricingGrid.Core;

/// <summary>What the income of a <see cref="LinkedAnnuity"/> follows. Below, i is the basis's rate, as an effective rate.</summary>
public abstract record IncomeLink
{
    private protected IncomeLink() { }
}

/// <summary>A link to a given path of yearly returns or inflation.</summary>
public abstract record YearlyRateLink : IncomeLink
{
    private protected YearlyRateLink(IEnumerable<double> rates) =>
        Rates = Arguments.Numbers(rates, RateRange, YearlySurvival.MaxYears);

    /// <summary>The rate z of each year from the first: from 1 to 200 fractions above −1, to 1.</summary>
    public IReadOnlyList<double> Rates { get; }

    internal static AcceptedRange RateRange => new(-1, 1, AboveMin: true);

    /// <summary>A year's income over the year before's.</summary>
    /// <param name="rate">The year's z.</param>
    /// <param name="assumedDiscount">1 ÷ (1 + i).</param>
    internal abstract double Growth(double rate, double assumedDiscount);
}

/// <summary>A link whose yearly rate may be held between a floor and a cap.</summary>
public abstract record BoundedRateLink : YearlyRateLink
{
    private protected BoundedRateLink(IEnumerable<double> rates)
        : base(rates) { }

    /// <summary>The least rate that counts in any year: above −1, to 1.</summary>
    public double? Floor
    {
        get;
        init => field = RateRange.Check(value);
    }

    /// <summary>The greatest rate that counts in any year: above −1, to 1, and not below the floor.</summary>
    public double? Cap
    {
        get;
        init => field = RateRange.Check(value);
    }

    private protected double Bounded(double rate) => Math.Clamp(rate, Floor ?? RateRange.Min, Cap ?? RateRange.Max);
}

/// <summary>Last year's income × (1 + z) ÷ (1 + i). With a floor and a cap it is the equity-indexed annuity.</summary>
public sealed record UnitLink : BoundedRateLink
{
    /// <summary>A link to a fund with these yearly returns.</summary>
    public UnitLink(IEnumerable<double> rates)
        : base(rates) { }

    internal override double Growth(double rate, double assumedDiscount) => (1 + Bounded(rate)) * assumedDiscount;
}

/// <summary>Last year's income × (1 + z), so i is a real rate. With a floor and a cap it is limited price indexation.</summary>
public sealed record InflationLink : BoundedRateLink
{
    /// <summary>A link to prices that rise at these yearly rates.</summary>
    public InflationLink(IEnumerable<double> rates)
        : base(rates) { }

    internal override double Growth(double rate, double assumedDiscount) => 1 + Bounded(rate);
}

/// <summary>Last year's income × max(1, (1 + share × z) ÷ (1 + i)): a with-profits income, which never falls.</summary>
public sealed record ParticipatingLink : YearlyRateLink
{
    /// <summary>A link to this share of these yearly returns.</summary>
    public ParticipatingLink(IEnumerable<double> rates, double share)
        : base(rates) => Share = Limits.Share.Check(share, nameof(share));

    /// <summary>The share of each return that is credited, 0 to 1.</summary>
    public double Share { get; }

    internal override double Growth(double rate, double assumedDiscount) =>
        Math.Max(1, (1 + Share * rate) * assumedDiscount);
}

/// <summary>
/// Milevsky's variable payout: the first income × exp(drift × t + volatility × B(t)) ÷ (1 + i)^t, B being a Brownian
/// motion.
/// </summary>
public sealed record FundLink : IncomeLink
{
    /// <summary>A link to a lognormal fund.</summary>
    public FundLink(double drift, double volatility)
    {
        Drift = Limits.Rate.Check(drift, nameof(drift));
        Volatility = VolatilityRange.Check(volatility, nameof(volatility));
    }

    /// <summary>The mean yearly growth of the fund's logarithm, −0.2 to 1.</summary>
    public double Drift { get; }

    /// <summary>The yearly standard deviation of the fund's logarithm, 0 to 1.</summary>
    public double Volatility { get; }

    internal static AcceptedRange VolatilityRange => new(0, 1);
}

/// <summary>The first income × priced survival ÷ experienced survival. For two lives, survival is that of either.</summary>
public sealed record LongevityLink : IncomeLink
{
    internal const double DefaultCap = 2;

    /// <summary>A link to the mortality that comes about.</summary>
    public LongevityLink(Mortality experience) => Experience = Arguments.NotNull(experience);

    /// <summary>The mortality that comes about. A life's own multiplier applies to it too.</summary>
    public Mortality Experience { get; }

    /// <summary>The least ratio of the two survivals that counts, 0 to 1.</summary>
    public double Floor
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    /// <summary>The greatest ratio that counts, 1 to 100. The default is 2.</summary>
    public double Cap
    {
        get;
        init => field = CapRange.Check(value);
    } = DefaultCap;

    internal static AcceptedRange CapRange => new(1, 100);
}
