namespace PricingGrid.Web.Tests;

/// <summary>Annuities summed month by month, with none of the product's code, to check what the page shows.</summary>
internal static class PlainSums
{
    private const int Months = 12 * 70;

    /// <summary>The chance of living so many years, on Gompertz's law with a dispersion of 10.</summary>
    public static Func<double, double> Gompertz(double age, double modalAge = 90) =>
        years => Math.Exp(Math.Exp((age - modalAge) / 10) * (1 - Math.Exp(years / 10)));

    /// <summary>The value of 1 at the end of each month, times what is expected to be paid then.</summary>
    public static double Monthly(Func<double, double> expected, double force, int deferralYears = 0) =>
        Enumerable
            .Range(12 * deferralYears + 1, Months)
            .Sum(month => expected(month / 12.0) * Math.Exp(-force * month / 12));

    /// <summary>The value of the premium less the payments received, paid at the end of the month of death.</summary>
    public static double CashRefund(Func<double, double> survival, double force, double premium, double payment) =>
        Enumerable
            .Range(0, Months)
            .Sum(month =>
            {
                double dies = survival(month / 12.0) - survival((month + 1) / 12.0);
                return dies * Math.Max(0, premium - month * payment) * Math.Exp(-force * (month + 1) / 12);
            });

    /// <summary>Where a rising function is 0, between 0 and 0.5.</summary>
    public static double Root(Func<double, double> rising)
    {
        (double low, double high) = (0, 0.5);
        while (high - low > 1e-12)
        {
            double middle = (low + high) / 2;
            (low, high) = rising(middle) < 0 ? (middle, high) : (low, middle);
        }

        return high;
    }
}
