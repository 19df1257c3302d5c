using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Times in rising order, eight to a vector.</summary>
/// <param name="vectors">The times, in years.</param>
/// <param name="stride">What each vector adds to the one before, or 0 if they are not evenly spaced.</param>
internal readonly ref struct Times(ReadOnlySpan<Lanes> vectors, double stride = 0)
{
    public ReadOnlySpan<Lanes> Vectors { get; } = vectors;

    public double Stride { get; } = stride;

    /// <summary>Writes exp(rate × t). Along even strides that is one multiplication a vector.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Exp(double rate, Span<Lanes> result)
    {
        // Starting afresh now and then keeps the products' rounding near 1e-14.
        int freshEvery = Stride > 0 ? 128 : 1;
        double factor = Stride > 0 ? Math.Exp(rate * Stride) : 1;
        ReadOnlySpan<Lanes> times = Vectors;
        Lanes power = default;
        for (int i = 0; i < result.Length; i++)
            result[i] = power = (i & (freshEvery - 1)) == 0 ? Exponent.Exp(times[i] * rate) : power * factor;
    }
}
