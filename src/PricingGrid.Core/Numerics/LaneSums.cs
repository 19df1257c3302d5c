using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

internal static class LaneSums
{
    /// <summary>Adds the eight values by halves: three additions, where <c>Vector512.Sum</c> takes seven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Lanes values) => (values.GetLower() + values.GetUpper()).Total();

    /// <summary>The same for four values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Vector256<double> values) => Vector128.Sum(values.GetLower() + values.GetUpper());

    /// <summary>One of the eight values, where it lies in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Lane(ref this Lanes values, int lane) => ref new Span<Lanes>(ref values).AsValues()[lane];

    /// <summary>The same memory, one value at a time.</summary>
    public static Span<double> AsValues(this Span<Lanes> vectors) => MemoryMarshal.Cast<Lanes, double>(vectors);

    /// <inheritdoc cref="AsValues(Span{Lanes})"/>
    public static ReadOnlySpan<double> AsValues(this ReadOnlySpan<Lanes> vectors) =>
        MemoryMarshal.Cast<Lanes, double>(vectors);
}
