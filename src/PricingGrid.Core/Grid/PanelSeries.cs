using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Turns a function's values at a panel's <see cref="GaussLegendre"/> nodes into the eight coefficients of a series.
/// Each series is about the middle of the panel, which x = −1 opens and x = 1 closes.
/// </summary>
internal static class PanelSeries
{
    private static readonly Lanes Nodes = 2 * GaussLegendre.Nodes - Lanes.One;

    // For each node, the series of a function that is 1 there and 0 at the others.
    private static readonly Lanes[] IntegralOfUnit =
    [
        .. Enumerable.Range(0, Column.Width).Select(node => ExponentialSeries(Nodes[node])),
    ];
    private static readonly Lanes[] PolynomialOfUnit = Interpolant.UnitsThrough(Nodes);

    /// <summary>
    /// The integral of f(t) × exp(−rise × (t − middle)) over the panel, as a series in the rise. What is left out is below
    /// (rise × half the width)^8 / 9! of the integral.
    /// </summary>
    /// <param name="weighted">The function's values times the quadrature's weights.</param>
    /// <param name="halfWidthPowers">See <see cref="PowersOf"/>.</param>
    /// <param name="series">The coefficients.</param>
    [MethodImpl(Exponent.Kernel)]
    public static void DiscountedIntegral(in Lanes weighted, in Lanes halfWidthPowers, out Lanes series) =>
        series = Combine(weighted, IntegralOfUnit) * halfWidthPowers;

    /// <summary>The polynomial in x through the function's values.</summary>
    public static Lanes Polynomial(in Lanes values)
    {
        // The values differ little, so rounding is far smaller on their differences.
        double level = values.ToScalar();
        return Combine(values - Vector512.Create(level), PolynomialOfUnit) + Vector512.CreateScalar(level);
    }

    /// <summary>1, the value, its square, and so on.</summary>
    public static Lanes PowersOf(double value)
    {
        double square = value * value;
        Vector256<double> firstFour = Vector256.Create(1, value, square, square * value);
        return Vector512.Create(firstFour, firstFour * (square * square));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Combine(in Lanes values, ReadOnlySpan<Lanes> units)
    {
        ReadOnlySpan<double> atNodes = new ReadOnlySpan<Lanes>(in values).AsValues();
        Lanes even = Lanes.Zero;
        Lanes odd = Lanes.Zero;
        for (int node = 0; node < Column.Width; node += 2)
        {
            even = Vector512.FusedMultiplyAdd(Vector512.Create(atNodes[node]), units[node], even);
            odd = Vector512.FusedMultiplyAdd(Vector512.Create(atNodes[node + 1]), units[node + 1], odd);
        }

        return even + odd;
    }

    /// <summary>The coefficients (−x)^n / n! of exp(−z × x).</summary>
    private static Lanes ExponentialSeries(double x)
    {
        double[] terms = new double[Column.Width];
        terms[0] = 1;
        for (int n = 1; n < terms.Length; n++)
            terms[n] = terms[n - 1] * -x / n;
        return Vector512.Create(terms);
    }
}
