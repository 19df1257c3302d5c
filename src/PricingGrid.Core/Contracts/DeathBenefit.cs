namespace PricingGrid.Core;

/// <summary>What the heirs get on the last death.</summary>
public abstract record DeathBenefit
{
    private protected DeathBenefit() { }
}

/// <summary>A lump sum of share × premium less the income received, if positive. Cover starts at once and ends with the term.</summary>
public sealed record CashRefund : DeathBenefit
{
    /// <summary>The share of the premium that is protected, 0 to 1.</summary>
    public double Share
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    /// <summary>Cover ends when the annuitant would reach this age.</summary>
    public double? UntilAge
    {
        get;
        init => field = Limits.Years.Check(value);
    }
}

/// <summary>The scheduled payments go on, from the income start, until they total the premium.</summary>
public sealed record InstalmentRefund : DeathBenefit;

/// <summary>On death at t &lt; years, the first amount × (1 − t / years).</summary>
public sealed record DecreasingBequest : DeathBenefit
{
    /// <summary>A bequest that runs out after the given years.</summary>
    public DecreasingBequest(double years) => Years = years;

    /// <summary>Years of cover: above 0, to 130.</summary>
    public double Years
    {
        get;
        init => field = Limits.PositiveYears.Check(value);
    }

    /// <summary>What the first amount is.</summary>
    public BequestBase Base { get; init; }
}

/// <summary>The first amount of a <see cref="DecreasingBequest"/>.</summary>
public enum BequestBase
{
    /// <summary>The premium.</summary>
    Premium,

    /// <summary>The bequest's years × the first-year income.</summary>
    Income,
}
