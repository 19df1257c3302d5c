namespace PricingGrid.Core;

/// <summary>How a birth date becomes an age.</summary>
public enum AgeRule
{
    /// <summary>Whole years + days since the last birthday ÷ days between birthdays.</summary>
    Exact,

    /// <summary>Whole years.</summary>
    LastBirthday,

    /// <summary>Whole years, and one more from the birth date plus those years and six months.</summary>
    NearestBirthday,
}

/// <summary>Ages from dates.</summary>
public static class Ages
{
    /// <summary>The age in years on a date. A day that a month lacks, such as 29 February, becomes the month's last.</summary>
    public static double On(DateOnly date, DateOnly birthDate, AgeRule rule = AgeRule.Exact)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(birthDate, date);
        Limits.CheckDefined(rule, nameof(rule));
        int years = date.Year - birthDate.Year;
        if (birthDate.AddYears(years) > date)
            years--;

        int last = birthDate.AddYears(years).DayNumber;
        return rule switch
        {
            AgeRule.LastBirthday => years,
            AgeRule.NearestBirthday => date >= birthDate.AddMonths(12 * years + 6) ? years + 1 : years,
            _ => years + (double)(date.DayNumber - last) / (birthDate.AddYears(years + 1).DayNumber - last),
        };
    }
}
