namespace PricingGrid.Core;

/// <summary>Turns par yields, in rising order of term, into the exponents −ln(discount) that make each bond worth 1.</summary>
internal sealed class ParBonds
{
    private double lastYears,
        lastExponent;

    // The sum of the discount factors at every half year up to the last term.
    private double coupons;

    public static string Fault(double years, double rate) =>
        HasWholeCoupons(years)
            ? $"No positive discount factor makes a bond of {years} years at {rate} worth par after the shorter ones."
            : $"A par yield beyond six months needs a whole number of half years, which {years} is not.";

    /// <summary>The exponent at the next term, or null if there is none.</summary>
    public double? Add(double years, double rate)
    {
        if (!HasWholeCoupons(years))
            return null;

        double Excess(double exponent) => rate / 2 * (coupons + NewCoupons(years, exponent)) + Math.Exp(-exponent) - 1;

        double? found =
            years <= 0.5 ? NearOne.Log1P(rate * years) : Bisection.Edge(exponent => Excess(exponent) > 0, -300, 300);
        if (found is { } root)
            (coupons, lastYears, lastExponent) = (coupons + NewCoupons(years, root), years, root);
        return found;
    }

    private static bool HasWholeCoupons(double years) => years <= 0.5 || double.IsInteger(2 * years);

    private double NewCoupons(double years, double exponent)
    {
        double sum = 0,
            forward = (exponent - lastExponent) / (years - lastYears);
        for (double due = Math.Floor(2 * lastYears + 1) / 2; due <= years; due += 0.5)
            sum += Math.Exp(-lastExponent - forward * (due - lastYears));
        return sum;
    }
}
