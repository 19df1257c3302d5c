namespace PricingGrid.Core;

/// <summary>Turns par yields, in rising order of term, into the exponents −ln(discount) that make each bond worth 1.</summary>
/// <param name="couponsPerYear">1 or 2. A yield up to one coupon period is simple interest.</param>
internal sealed class ParBonds(int couponsPerYear)
{
    private double lastYears;
    private double lastExponent;

    // The sum of the discount factors at every coupon date up to the last term.
    private double couponDiscounts;

    private double Period => 1.0 / couponsPerYear;

    /// <summary>Why <see cref="Add"/> found no exponent.</summary>
    public string Fault(double years, double rate)
    {
        if (HasWholeCoupons(years))
            return $"No positive discount factor makes a bond of {years} years at {rate} worth par after the shorter ones.";
        return couponsPerYear == 2
            ? $"A par yield beyond six months needs a whole number of half years, which {years} is not."
            : $"An annual par yield beyond a year needs a whole number of years, which {years} is not.";
    }

    /// <summary>The exponent at the next term, or null if there is none.</summary>
    public double? Add(double years, double rate)
    {
        if (!HasWholeCoupons(years))
            return null;

        bool IsAbovePar(double exponent) =>
            rate * Period * (couponDiscounts + NewCouponDiscounts(years, exponent)) + Math.Exp(-exponent) - 1 > 0;

        double? found = years <= Period ? NearOne.Log1P(rate * years) : Bisection.Edge(IsAbovePar, -300, 300);
        if (found is { } exponentAtTerm)
        {
            couponDiscounts += NewCouponDiscounts(years, exponentAtTerm);
            lastYears = years;
            lastExponent = exponentAtTerm;
        }

        return found;
    }

    private bool HasWholeCoupons(double years) => years <= Period || double.IsInteger(years * couponsPerYear);

    /// <summary>The discount factors at the coupon dates since the last term, which are log-linear up to the new one.</summary>
    private double NewCouponDiscounts(double years, double exponent)
    {
        double forward = (exponent - lastExponent) / (years - lastYears);
        double sum = 0;
        for (double due = Math.Floor(lastYears * couponsPerYear + 1) * Period; due <= years; due += Period)
            sum += Math.Exp(-lastExponent - forward * (due - lastYears));
        return sum;
    }
}
