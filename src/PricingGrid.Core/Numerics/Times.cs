using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Times in rising order, eight to a vector.</summary>
/// <param name="vectors">The times, in years.</param>
/// <param name="stride">What each vector adds to the one before, or 0 if they are not evenly spaced.</param>
internal readonly ref struct Times(ReadOnlySpan<Lanes> vectors, double stride = 0)
{
    public const int LongestRun = 128;

    public ReadOnlySpan<Lanes> Vectors { get; } = vectors;

    public double Stride { get; } = stride;

    /// <summary>For how many vectors an exponential may follow from the one before. Starting afresh keeps its rounding near 1e-14.</summary>
    public int Run => Stride > 0 ? LongestRun : 1;

    public double First => Vectors[0].ToScalar();

    public double Last => Vectors[^1][Column.Width - 1];

    public int Length => Vectors.Length;

    public Times Slice(int start, int length) => new(Vectors.Slice(start, length), Stride);

    /// <summary>Along even strides, the vectors that lie wholly between two times: the first of them, and the one after the last.</summary>
    public (int First, int End) VectorsWithin(double from, double until)
    {
        double first = Math.Ceiling((from - First) / Stride);
        double last = Math.Floor((until - Vectors[0][Column.Width - 1]) / Stride);
        return ((int)Math.Clamp(first, 0, Length), (int)Math.Clamp(last + 1, 0, Length));
    }

    /// <summary>Writes exp(constant + rate × t). Along even strides that is one multiplication a vector.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Exp(double rate, Span<Lanes> result, double constant = 0)
    {
        ReadOnlySpan<Lanes> times = Vectors;
        int run = Run;
        Lanes once = Stride > 0 ? Exponent.Exp(Vector512.Create(rate * Stride)) : default,
            twice = once * once;
        for (int i = 0; i < result.Length; )
        {
            // Two products at a time, so that neither waits for the other.
            int end = Math.Min(i + run, result.Length);
            Lanes even = Exponent.Exp(times[i] * rate + Vector512.Create(constant)),
                odd = even * once;
            for (; i + 1 < end; i += 2, even *= twice, odd *= twice)
                (result[i], result[i + 1]) = (even, odd);
            if (i < end)
                result[i++] = even;
        }
    }
}
