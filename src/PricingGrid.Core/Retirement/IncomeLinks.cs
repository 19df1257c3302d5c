using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>
/// A linked income at t = 0, 1, …, as a multiple of the first (Pitacco, chapter 5).
/// The assumed force is the flat force of interest at which the annuity was priced.
/// </summary>
internal static class IncomeLinks
{
    public static IEnumerable<double> UnitLinked(IEnumerable<double> returns, double assumedForce) =>
        Compound(returns.Select(rate => (1 + rate) * Math.Exp(-assumedForce)));

    public static IEnumerable<double> Participating(IEnumerable<double> returns, double share, double assumedForce) =>
        Compound(returns.Select(rate => Math.Max(1, (1 + share * rate) * Math.Exp(-assumedForce))));

    public static IEnumerable<double> Inflation(IEnumerable<double> rates) => Compound(rates.Select(rate => 1 + rate));

    /// <summary>The 5th, 50th and 95th percentiles of Milevsky's variable payout, exp((drift − assumed force) × t + volatility × B(t)).</summary>
    public static IEnumerable<(double Low, double Median, double High)> Fund(
        Annuity annuity,
        Basis basis,
        double drift,
        double volatility
    )
    {
        double deviations = Normal.InvCDF(0, 1, 0.95);
        return Enumerable
            .Range(0, YearlySurvival.Of(annuity, basis.Mortality).Count)
            .Select(year =>
            {
                double median = Math.Exp(drift * year) * basis.Interest.Discount(year),
                    spread = Math.Exp(deviations * volatility * Math.Sqrt(year));
                return (median / spread, median, median * spread);
            });
    }

    /// <summary>Priced survival ÷ experienced survival, held between the floor and the cap, while either leaves anyone alive.</summary>
    public static IEnumerable<double> Longevity(
        Annuity annuity,
        Mortality priced,
        Mortality experience,
        double floor,
        double cap
    )
    {
        List<double> expected = YearlySurvival.Of(
            annuity,
            priced,
            leastYear: YearlySurvival.Of(annuity, experience).Count - 1
        );
        return expected.Zip(YearlySurvival.Of(annuity, experience, leastYear: expected.Count - 1), (paidFor, alive) =>
            Math.Clamp(paidFor / alive, floor, cap)
        );
    }

    private static IEnumerable<double> Compound(IEnumerable<double> steps)
    {
        double level = 1;
        yield return level;
        foreach (double step in steps)
            yield return level *= step;
    }
}
