namespace PricingGrid.Engine;

/// <summary>A basis's valuation date and age rule, which turn a contract's dates into ages and times.</summary>
/// <param name="Today">The valuation date, if there is a good one.</param>
/// <param name="Rule">How a birth date becomes an age.</param>
/// <param name="Missing">Where to note that the date is needed; null if it was given.</param>
internal readonly record struct ValuationCalendar(DateOnly? Today, Core.AgeRule Rule, Field? Missing)
{
    public static ValuationCalendar Read(Basis basis, Field at)
    {
        Core.AgeRule rule = at.Choice("ageRule", basis.AgeRule) switch
        {
            AgeRule.LastBirthday => Core.AgeRule.LastBirthday,
            AgeRule.NearestBirthday => Core.AgeRule.NearestBirthday,
            _ => Core.AgeRule.Exact,
        };
        return basis.ValuationDate.Length == 0
            ? new(Today: null, rule, Missing: at["valuationDate"])
            : new(at.Date("valuationDate", basis.ValuationDate), rule, Missing: null);
    }

    /// <summary>The calendar for one row of a book. Its faults must not reach the basis's own place, which every row shares.</summary>
    public ValuationCalendar ForRow(Field row) =>
        Missing is null ? this : this with { Missing = row["basis.valuationDate"] };

    /// <summary>The valuation date, noting a fault if there is none.</summary>
    public DateOnly? Require(string purpose)
    {
        Missing?.Refuse($"It is required {purpose}, written as 2026-12-31; the clock is never read.");
        return Today;
    }

    /// <summary>The age and the year of birth of the life at <paramref name="life"/>.</summary>
    public (double Age, int? BirthYear) ReadBirthDate(string birthDate, Field life)
    {
        DateOnly? given = life.Date("birthDate", birthDate);
        if (Require("with a birthDate") is not { } today || given is not { } born)
            return default;
        if (born > today)
        {
            life["birthDate"].Refuse($"{birthDate} is after the valuationDate, {today:O}.");
            return default;
        }

        double age = Core.Ages.On(today, born, Rule);
        if (Limits.Years.Holds(age))
            return (age, born.Year);
        life["birthDate"].Refuse($"{birthDate} gives an age of {age:F1} on {today:O}; an age must be {Limits.Years}.");
        return default;
    }

    /// <summary>The time of a schedule's date, negative if it is past. Null, and a fault, if it has none within 130 years.</summary>
    public double? YearsUntil(string name, string text, Field parent)
    {
        DateOnly? given = parent.Date(name, text);
        if (Require($"with the {name}") is not { } today || given is not { } date)
            return null;

        double years = Core.ScheduleDates.YearsBetween(today, date);
        if (Limits.Years.Holds(Math.Abs(years)))
            return years;
        parent[name].Refuse($"{text} is more than {Limits.Years.Max} years from the valuationDate, {today:O}.");
        return null;
    }
}
