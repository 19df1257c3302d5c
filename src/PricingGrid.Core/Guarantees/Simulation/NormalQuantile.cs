using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The inverse of the standard normal distribution by Acklam's rational functions, to 1.2e-9 relative.</summary>
internal static class NormalQuantile
{
    private const double TailChance = 0.02425;

    /// <summary>Replaces each chance, strictly between 0 and 1, by its quantile.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Apply(Span<Lanes> values)
    {
        foreach (ref Lanes value in values)
        {
            Lanes centred = value - Vector512.Create(0.5);
            Lanes square = centred * centred;
            Lanes tail = Vector512.MinNative(value, Lanes.One - value);
            Lanes depth = Vector512.Sqrt(-2 * Vector512.Log(tail));
            Lanes inTail = Vector512.LessThan(tail, Vector512.Create(TailChance));
            Lanes numerator = Vector512.ConditionalSelect(
                inTail,
                Quintic(
                    depth,
                    7.784894002430293e-3,
                    3.223964580411365e-1,
                    2.400758277161838,
                    2.549732539343734,
                    -4.374664141464968,
                    -2.938163982698783
                ) ^ (centred & Vector512.Create(-0.0)),
                Quintic(
                    square,
                    -39.69683028665376,
                    220.9460984245205,
                    -275.9285104469687,
                    138.3577518672690,
                    -30.66479806614716,
                    2.506628277459239
                ) * centred
            );
            Lanes denominator = Vector512.ConditionalSelect(
                inTail,
                Quintic(depth, 0, 7.784695709041462e-3, 3.224671290700398e-1, 2.445134137142996, 3.754408661907416, 1),
                Quintic(
                    square,
                    -54.47609879822406,
                    161.5858368580409,
                    -155.6989798598866,
                    66.80131188771972,
                    -13.28068155288572,
                    1
                )
            );
            value = numerator / denominator;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Quintic(Lanes x, double c5, double c4, double c3, double c2, double c1, double c0) =>
        Next(Next(Next(Next(Next(Vector512.Create(c5), x, c4), x, c3), x, c2), x, c1), x, c0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Next(Lanes sum, Lanes x, double coefficient) =>
        Vector512.FusedMultiplyAdd(sum, x, Vector512.Create(coefficient));
}
