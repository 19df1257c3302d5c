using System.Numerics;
using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The inverse of the standard normal distribution by Acklam's rational functions, to 1.2e-9 relative.</summary>
internal static class NormalQuantile
{
    private const double TailChance = 0.02425;

    // Their values have a bit each in one ulong.
    private const int VectorsPerMask = 64 / Column.Width;

    /// <summary>Replaces each chance, strictly between 0 and 1, by its quantile.</summary>
    [MethodImpl(Exponent.Kernel)]
    public static void Apply(Span<Lanes> values)
    {
        // One chance in twenty is in a tail, and needs a logarithm. Those are gathered, and done eight at a time.
        Span<double> all = values.AsValues();
        Span<int> tailPlaces = stackalloc int[Column.Width];
        int gathered = 0;
        for (int first = 0; first < values.Length; first += VectorsPerMask)
        {
            ulong inTails = ApplyInMiddle(values.Slice(first, Math.Min(VectorsPerMask, values.Length - first)));
            for (; inTails != 0; inTails &= inTails - 1)
            {
                tailPlaces[gathered++] = first * Column.Width + BitOperations.TrailingZeroCount(inTails);
                if (gathered < Column.Width)
                    continue;

                ApplyInTails(all, tailPlaces);
                gathered = 0;
            }
        }

        if (gathered == 0)
            return;

        tailPlaces[gathered..].Fill(tailPlaces[0]);
        ApplyInTails(all, tailPlaces);
    }

    /// <summary>Leaves the chances in the tails as they are, and returns a bit for each of them.</summary>
    [MethodImpl(Exponent.Kernel)]
    private static ulong ApplyInMiddle(Span<Lanes> values)
    {
        ulong inTails = 0;
        for (int i = 0; i < values.Length; i++)
        {
            Lanes value = values[i];
            Lanes centred = value - Vector512.Create(0.5);
            Lanes square = centred * centred;
            Lanes numerator = Quintic(
                square,
                -39.69683028665376,
                220.9460984245205,
                -275.9285104469687,
                138.3577518672690,
                -30.66479806614716,
                2.506628277459239
            );
            Lanes denominator = Quintic(
                square,
                -54.47609879822406,
                161.5858368580409,
                -155.6989798598866,
                66.80131188771972,
                -13.28068155288572,
                1
            );
            Lanes inTail = Vector512.LessThan(
                Vector512.MinNative(value, Lanes.One - value),
                Vector512.Create(TailChance)
            );
            values[i] = Vector512.ConditionalSelect(inTail, value, numerator * centred / denominator);
            inTails |= inTail.ExtractMostSignificantBits() << (i * Column.Width);
        }

        return inTails;
    }

    /// <summary>Replaces the chances at eight places, some of which may be the same.</summary>
    [MethodImpl(Exponent.Kernel)]
    private static void ApplyInTails(Span<double> values, ReadOnlySpan<int> places)
    {
        Lanes value = Vector512.Create(
            values[places[0]],
            values[places[1]],
            values[places[2]],
            values[places[3]],
            values[places[4]],
            values[places[5]],
            values[places[6]],
            values[places[7]]
        );
        Lanes depth = Vector512.Sqrt(-2 * Vector512.Log(Vector512.MinNative(value, Lanes.One - value)));
        Lanes numerator = Quintic(
            depth,
            7.784894002430293e-3,
            3.223964580411365e-1,
            2.400758277161838,
            2.549732539343734,
            -4.374664141464968,
            -2.938163982698783
        );
        Lanes denominator = Quintic(
            depth,
            0,
            7.784695709041462e-3,
            3.224671290700398e-1,
            2.445134137142996,
            3.754408661907416,
            1
        );
        Lanes sign = (value - Vector512.Create(0.5)) & Vector512.Create(-0.0);
        Lanes quantiles = (numerator ^ sign) / denominator;
        ReadOnlySpan<double> each = new ReadOnlySpan<Lanes>(in quantiles).AsValues();
        for (int lane = 0; lane < each.Length; lane++)
            values[places[lane]] = each[lane];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Quintic(Lanes x, double c5, double c4, double c3, double c2, double c1, double c0) =>
        Next(Next(Next(Next(Next(Vector512.Create(c5), x, c4), x, c3), x, c2), x, c1), x, c0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Next(Lanes sum, Lanes x, double coefficient) =>
        Vector512.FusedMultiplyAdd(sum, x, Vector512.Create(coefficient));
}
