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
    public Sex? Sex
    {
        get;
        init => field = value is { } sex ? Limits.CheckDefined(sex) : null;
    }

    /// <summary>Scales a law's force of mortality or a table's rates: above 0, to 100. An impaired life has more than 1.</summary>
    public double MortalityMultiplier
    {
        get;
        init => field = Limits.Multiplier.Check(value);
    } = 1;

    /// <summary>The class whose mortality this life takes from a <see cref="MortalityByClass"/>, or null for the standard one.</summary>
    public string? MortalityClass { get; init; }

    /// <summary>Whole years since the life was selected, 0 to 130. It matters only on a select table.</summary>
    public int SelectYears
    {
        get;
        init => field = (int)Limits.Years.Check(value);
    }

    /// <summary>For a table by year of birth. If null, it follows from the age and the table's valuation date.</summary>
    public int? BirthYear { get; init; }

    /// <summary>A life like this one but of another age today, and so born at another time.</summary>
    internal Life AtAge(double age) => age == Age ? this : this with { Age = age, BirthYear = null };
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

    /// <summary>
    /// The share of the income paid while both live, 0 to 1. With an <see cref="AnnuitantShare"/> of 0, a share of 0 gives a
    /// reversionary annuity. One below the annuitant's gives a pop-up pension.
    /// </summary>
    public double BothShare
    {
        get;
        init => field = Limits.Share.Check(value);
    } = 1;

    /// <summary>The pension rule: nothing at all is paid unless the annuitant is alive when the income starts.</summary>
    public bool Contingent { get; init; }
}
