namespace PricingGrid.Core;

/// <summary>
/// Woolhouse's approximation. After the certain period, the payments of each year from the start are replaced by two:
/// the share w of them at the year's opening, and the rest at its close. With m payments a year,
/// w is (m + 1)/2m in advance and (m − 1)/2m in arrears.
/// </summary>
internal static class Woolhouse
{
    /// <summary>Refuses a contract that the approximation does not cover.</summary>
    public static void Check(in Benefits benefits)
    {
        ref readonly Schedule schedule = ref benefits.Schedule;
        string? term = benefits switch
        {
            { OnDeath.Exists: true } => "a death benefit",
            { PaysAccruedIncome: true } => "a complete annuity (proportion)",
            { Schedule.PerYear: 0 } => "a continuous income (frequency)",
            _ when !IsWholeYears(schedule.End - schedule.Start) => "a term that is not whole years (termYears)",
            _ when !IsWholeYears(schedule.CertainEnd - schedule.Start) =>
                "a certain period that is not whole years (certainYears)",
            _ => null,
        };
        if (term is not null)
            throw Refusal($"is not offered with {term}");
    }

    public static RefusalException RefusalInForce() => Refusal("is not offered for a contract in force");

    public static RefusalException Refusal(string cause) =>
        new(
            "basis.Approximation",
            $"Woolhouse's approximation {cause}; leave the approximation out to value the payments exactly."
        );

    /// <summary>The two payments that stand for the year that opens at an edge. Both are 0 after the term.</summary>
    public static (double Opening, double Closing) PaymentsOfYear(
        in Schedule schedule,
        DueDates dates,
        int openingEdge,
        Interest interest
    )
    {
        int year = (openingEdge - dates.StartEdge) / schedule.PerYear;
        double income = schedule.RateAt(schedule.Start + year + 0.5);
        double openingWeight = (schedule.PerYear + 1.0 - 2 * schedule.Lag) / (2 * schedule.PerYear);

        // On segment rates, the close is discounted at the rate of the opening's segment.
        double opening = schedule.Start + year;
        return (income * openingWeight, income * (1 - openingWeight) * interest.UndoJump(opening, opening + 1));
    }

    private static bool IsWholeYears(double years) =>
        double.IsInfinity(years) || Math.Abs(years - Math.Round(years)) < 1e-9;
}
