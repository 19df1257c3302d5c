namespace PricingGrid.Core;

/// <summary>Turns the dates of a payment schedule into times. Ages follow <see cref="Ages"/> instead.</summary>
public static class ScheduleDates
{
    /// <summary>
    /// The years from one date to another, negative if the second is earlier. They are counted in months, so that a monthly
    /// payment due tomorrow is never taken for one already made: the whole months from the earlier date, plus the days
    /// left over as a share of the days to the next monthly anniversary. A day that a month lacks becomes its last day.
    /// </summary>
    public static double YearsBetween(DateOnly from, DateOnly to)
    {
        if (to < from)
            return -YearsBetween(to, from);

        int months = 12 * (to.Year - from.Year) + to.Month - from.Month;
        if (from.AddMonths(months) > to)
            months--;

        int lastAnniversary = from.AddMonths(months).DayNumber;
        int nextAnniversary = from.AddMonths(months + 1).DayNumber;
        double partOfMonth = (double)(to.DayNumber - lastAnniversary) / (nextAnniversary - lastAnniversary);
        return (months + partOfMonth) / 12;
    }
}
