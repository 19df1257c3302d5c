namespace PricingGrid.Core;

/// <summary>A guarantee's dates are counted in months, where those that should coincide are equal without a tolerance.</summary>
internal static class Months
{
    public const double PerYear = 12;

    // Lets 1/12 be written to six decimals.
    private const double WholeWithin = 1e-5;

    public static double In(double years) => Snapped(years * PerYear);

    /// <summary>The multiples of an interval that lie strictly between 0 and the end.</summary>
    public static IEnumerable<double> Every(double interval, double before) =>
        Enumerable.InfiniteSequence(1, 1).Select(count => Snapped(count * interval)).TakeWhile(month => month < before);

    /// <summary>The length in years of the step up to each of these rising months.</summary>
    public static double[] YearsBetween(double[] months) =>
        [.. months.Zip(months.Prepend(0), (end, start) => (end - start) / PerYear)];

    private static double Snapped(double months)
    {
        double whole = Math.Round(months);
        return whole > 0 && Math.Abs(months - whole) < WholeWithin ? whole : months;
    }
}
