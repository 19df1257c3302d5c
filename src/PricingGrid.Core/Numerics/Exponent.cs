using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The exponential of eight values, to 2 ulp. <c>Vector512.Exp</c> is as accurate, but is never inlined:
/// passing its vectors through the stack slows a whole quote by a third.
/// </summary>
internal static class Exponent
{
    /// <summary>
    /// For a loop that uses this class. If it were inlined, the compiler's budget for inlining would run out before the exponential;
    /// and left unoptimised at first, as other methods are, it would be many times slower.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    private const double Largest = 700;

    /// <summary>exp(x), but 0 below −700 (and for NaN), and no more than exp(700).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x)
    {
        (Lanes power, Lanes fraction) = Split(x);
        return Vector512.ConditionalSelect(
            Vector512.GreaterThan(x, Vector512.Create(-Largest)),
            Add(power, power, fraction),
            Lanes.Zero
        );
    }

    /// <summary>exp(x) − 1 for x above −700, in full precision near 0, and no more than exp(700).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes ExpM1(Lanes x)
    {
        (Lanes power, Lanes fraction) = Split(x);
        return Add(power - Lanes.One, power, fraction);
    }

    /// <summary>exp(x) as a power of 2 × (1 + a fraction).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes Power, Lanes Fraction) Split(Lanes x)
    {
        x = Vector512.MinNative(x, Vector512.Create(Largest));

        // x = k ln 2 + r, with k whole. ln 2 is taken in two parts.
        Lanes rounder = Vector512.Create(PowerOfTwo.Rounder),
            shifted = Add(rounder, x, PowerOfTwo.Log2OfE),
            k = shifted - rounder;
        Lanes r = Add(Add(x, k, -0.6931471805599453), k, -2.3190468138462996e-17),
            r2 = r * r,
            r4 = r2 * r2;

        // Taylor's series to r^12, grouped so that the parts run side by side. Each group joins the sum at once, to spare AVX2's few registers.
        Lanes sum = Add(Pair(1.0 / 3628800, 1.0 / 39916800, r), r2, 1.0 / 479001600);
        sum = Add(Add(Pair(1.0 / 720, 1.0 / 5040, r), r2, Pair(1.0 / 40320, 1.0 / 362880, r)), r4, sum);
        sum = Add(Add(Pair(1.0 / 2, 1.0 / 6, r), r2, Pair(1.0 / 24, 1.0 / 120, r)), r4, sum);
        return (((shifted.AsInt64() << 52) + Lanes.One.AsInt64()).AsDouble(), Add(r, r2, sum));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Pair(double constant, double slope, Lanes r) => Add(Vector512.Create(constant), r, slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, Lanes factor, double other) =>
        Vector512.FusedMultiplyAdd(factor, Vector512.Create(other), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, Lanes factor, Lanes other) => Vector512.FusedMultiplyAdd(factor, other, sum);
}
