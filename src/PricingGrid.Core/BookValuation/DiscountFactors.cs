using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Discounts series of cash flows at one interest. Contracts that are paid on the same day of the month have the same due
/// dates, so their factors are kept. What is kept is what would be worked out again, digit for digit.
/// </summary>
/// <param name="interest">The interest.</param>
/// <param name="capacity">How many sets of due dates to keep.</param>
internal sealed class DiscountFactors(Interest interest, int capacity)
{
    // Phases that differ only by rounding must be known as one. This moves a due date by less than a millisecond.
    private const double StepsPerPeriod = 1L << 38;

    // Those of lives that last for centuries are not kept.
    private const int MaxKeptVectors = 256;

    private readonly Entry[] kept = new Entry[capacity];

    /// <summary>Writes the present value of each payment, and returns their sum.</summary>
    [MethodImpl(Exponent.Kernel)]
    public double Discount(CashFlowSeries series, Span<Lanes> presentValues)
    {
        ReadOnlySpan<Lanes> amounts = series.Amounts[..presentValues.Length];
        ReadOnlySpan<Lanes> factors = FactorsOf(series, scratch: presentValues)[..presentValues.Length];
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < presentValues.Length; i++)
        {
            Lanes presentValue = amounts[i] * factors[i];
            presentValues[i] = presentValue;
            sum += presentValue;
        }

        return sum.Total();
    }

    private ReadOnlySpan<Lanes> FactorsOf(CashFlowSeries series, Span<Lanes> scratch)
    {
        if (series.PerYear == 0 || scratch.Length > MaxKeptVectors)
        {
            interest.WriteDiscount(new Times(series.Times), scratch);
            return scratch;
        }

        long phase = (long)Math.Round(series.Phase * StepsPerPeriod);
        long key = phase * 16 + series.PerYear;
        ulong hash = unchecked((ulong)key * 0x9E3779B97F4A7C15) >> 32;
        ref Entry entry = ref kept[(int)((hash * (ulong)kept.Length) >> 32)];
        if (entry.Key != key || entry.Length < scratch.Length)
        {
            Lanes[] factors = entry.Factors?.Length >= scratch.Length ? entry.Factors : new Lanes[scratch.Length + 16];
            entry = default;
            Write(series.PerYear, phase / StepsPerPeriod, scratch, factors.AsSpan(0, scratch.Length));
            entry = new Entry(key, scratch.Length, factors);
        }

        return entry.Factors;
    }

    private void Write(int perYear, double phase, Span<Lanes> times, Span<Lanes> factors)
    {
        for (int i = 0; i < times.Length; i++)
        {
            Lanes periods = Lanes.Indices + Vector512.Create(i * Column.Width + phase);
            times[i] = Vector512.MaxNative(periods / perYear, Lanes.Zero);
        }

        interest.WriteDiscount(new Times(times), factors);
    }

    private readonly record struct Entry(long Key, int Length, Lanes[]? Factors);
}
