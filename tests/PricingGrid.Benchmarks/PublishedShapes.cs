using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Tables and curves of our own, with the shape and size of published ones.</summary>
internal static class PublishedShapes
{
    private static readonly double[] TreasuryTerms = [1.0 / 12, 2.0 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];

    /// <summary>A table that ends with a rate of 1 if it reaches 120, and a scale by age and year.</summary>
    public static MortalityTable ImprovedTable(int firstAge, int lastAge)
    {
        IEnumerable<double> rates = Enumerable
            .Range(firstAge, lastAge - firstAge + 1)
            .Select(age => age < 120 ? 1 - Refunds.Law.Survival(new Life(age), 1) : 1);
        IEnumerable<IEnumerable<double>> improvements = Enumerable
            .Range(20, 101)
            .Select(age => Enumerable.Range(0, 24).Select(year => 0.015 - 1e-4 * age + 1e-5 * year));
        var scale = new ImprovementScale(firstAge: 20, firstYear: 2013, improvements);
        return new MortalityTable(firstAge, rates).With(new Improvement(scale, baseYear: 2012, valuationYear: 2026));
    }

    public static YieldCurve ParCurve(double shortRate) =>
        new(CurveKind.ParSemiannual, TreasuryTerms.Select(years => new CurvePoint(years, shortRate + 1e-4 * years)));
}
