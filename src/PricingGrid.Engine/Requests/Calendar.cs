namespace PricingGrid.Engine;

/// <summary>A basis's valuation date and age rule.</summary>
/// <param name="Today">The valuation date, if there is a good one.</param>
/// <param name="Rule">How a birth date becomes an age.</param>
/// <param name="Missing">Where to note that the date is needed; null if it was given.</param>
internal readonly record struct Calendar(DateOnly? Today, Core.AgeRule Rule, Field? Missing)
{
    public static Calendar Read(Basis basis, Field at)
    {
        Core.AgeRule rule = at.Choice("ageRule", basis.AgeRule) switch
        {
            AgeRule.LastBirthday => Core.AgeRule.LastBirthday,
            AgeRule.NearestBirthday => Core.AgeRule.NearestBirthday,
            _ => Core.AgeRule.Exact,
        };
        return basis.ValuationDate.Length == 0
            ? new(null, rule, at["valuationDate"])
            : new(at.Date("valuationDate", basis.ValuationDate), rule, null);
    }

    /// <summary>The valuation date, noting a fault if there is none.</summary>
    public DateOnly? Require(string purpose)
    {
        Missing?.Refuse($"It is required {purpose}, written as 2026-12-31; the clock is never read.");
        return Today;
    }

    public double AgeOf(string birthDate, Field life)
    {
        if ((life.Date("birthDate", birthDate), Require("with a birthDate")) is not ({ } born, { } today))
            return 0;

        double age = born <= today ? Core.Ages.On(today, born, Rule) : -1;
        if (Limits.Years.Holds(age))
            return age;
        life["birthDate"]
            .Refuse(
                age < 0
                    ? $"{birthDate} is after the valuationDate, {today:O}."
                    : $"{birthDate} gives an age of {age:F1} on {today:O}; an age must be {Limits.Years}."
            );
        return 0;
    }
}
