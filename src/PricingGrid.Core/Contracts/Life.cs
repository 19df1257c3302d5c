namespace PricingGrid.Core;

/// <summary>One person on whose survival payments depend.</summary>
public sealed record Life
{
    /// <summary>A life of the given age in years.</summary>
    public Life(double age) => Age = age;

    /// <summary>Years at the valuation date, 0 to 130; may be fractional.</summary>
    public double Age
    {
        get;
        init => field = Limits.Years.Check(value);
    }

    /// <summary>Needed only where mortality differs by sex.</summary>
    public Sex? Sex { get; init; }

    /// <summary>Scales a law's force of mortality or a table's rates: above 0, to 100. An impaired life has more than 1.</summary>
    public double MortalityMultiplier
    {
        get;
        init => field = Limits.Multiplier.Check(value);
    } = 1;
}

/// <summary>Chooses between the parts of a <see cref="MortalityBySex"/>.</summary>
public enum Sex
{
    /// <summary>Male.</summary>
    Male,

    /// <summary>Female.</summary>
    Female,
}

/// <summary>A second life, independent of the annuitant's.</summary>
/// <param name="Partner">The second life.</param>
public sealed record Joint(Life Partner)
{
    /// <summary>The share of the income paid while only the annuitant lives, 0 to 1.</summary>
    public double AnnuitantShare
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    /// <summary>The share of the income paid while only the partner lives, 0 to 1.</summary>
    public double PartnerShare
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    internal bool IsReduced => AnnuitantShare < 1 || PartnerShare < 1;
}
