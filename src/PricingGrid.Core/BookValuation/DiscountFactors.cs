using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The sums over a series of present value, of present value × t, and of present value × t².</summary>
internal readonly record struct PresentValueSums(double Value, double FirstMoment, double SecondMoment);

/// <summary>
/// Discounts series of cash flows at one interest. Contracts that are paid on the same day of the month have the same due
/// dates, so their factors are kept. What is kept is what would be worked out again, digit for digit.
/// </summary>
/// <param name="interest">The interest.</param>
/// <param name="shared">Space that all of a valuation's instances share.</param>
internal sealed class DiscountFactors(Interest interest, DiscountFactors.SharedSpace shared)
{
    // Phases that differ only by rounding must be known as one. This moves a due date by less than a millisecond.
    private const double StepsPerPeriod = 1L << 38;

    // Those of lives that last for centuries are not kept.
    private const int MaxKeptVectors = 256;

    private readonly Dictionary<long, Lanes[]> kept = [];

    /// <summary>Writes the present value of each payment, which may take the place of its amount.</summary>
    public PresentValueSums Discount(CashFlowSeries series, Span<Lanes> presentValues)
    {
        if (series.PerYear == 0)
            return DiscountAtAnyTimes(series.Amounts, series.Times, presentValues);

        ReadOnlySpan<Lanes> factors = FactorsOf(series.PerYear, series.Phase, presentValues.Length);
        return DiscountEvenly(series, factors, presentValues);
    }

    [MethodImpl(Exponent.Kernel)]
    private static PresentValueSums DiscountEvenly(
        CashFlowSeries series,
        ReadOnlySpan<Lanes> factors,
        Span<Lanes> presentValues
    )
    {
        ReadOnlySpan<Lanes> amounts = series.Amounts[..presentValues.Length];
        factors = factors[..presentValues.Length];

        // From the last vector back, three running sums weight vector i by 1, by i and by i × (i − 1) ÷ 2.
        Lanes value = Lanes.Zero;
        Lanes once = Lanes.Zero;
        Lanes twice = Lanes.Zero;
        for (int i = presentValues.Length - 1; i >= 0; i--)
        {
            Lanes presentValue = amounts[i] * factors[i];
            presentValues[i] = presentValue;
            twice += once;
            once += value;
            value += presentValue;
        }

        // The times in vector i are those in the first, plus i strides.
        double period = 1.0 / series.PerYear;
        Lanes times = (Lanes.Indices + Vector512.Create(series.Phase)) * Vector512.Create(period);
        Lanes stride = Vector512.Create(Column.Width * period);
        Lanes strides = stride * once;
        Lanes first = times * value + strides;
        Lanes second = times * (first + strides) + stride * stride * (twice + twice + once);
        return new PresentValueSums(value.Total(), first.Total(), second.Total());
    }

    private PresentValueSums DiscountAtAnyTimes(
        ReadOnlySpan<Lanes> amounts,
        ReadOnlySpan<Lanes> times,
        Span<Lanes> presentValues
    )
    {
        Span<Lanes> factors = shared.Factors.Resize(times.Length);
        interest.WriteDiscount(new Times(times), factors);
        Lanes value = Lanes.Zero;
        Lanes first = Lanes.Zero;
        Lanes second = Lanes.Zero;
        for (int i = 0; i < presentValues.Length; i++)
        {
            presentValues[i] = amounts[i] * factors[i];
            value += presentValues[i];
            first += presentValues[i] * times[i];
            second += presentValues[i] * times[i] * times[i];
        }

        return new PresentValueSums(value.Total(), first.Total(), second.Total());
    }

    /// <summary>At least this many vectors of factors.</summary>
    private Span<Lanes> FactorsOf(int perYear, double phase, int vectors)
    {
        long steps = (long)Math.Round(phase * StepsPerPeriod);
        long key = steps * 16 + perYear;
        if (kept.TryGetValue(key, out Lanes[]? known) && known.Length >= vectors)
            return known;

        // Some room to spare saves starting again for each younger life.
        bool hasRoom = vectors <= MaxKeptVectors && (known is not null || shared.TakeRoom());
        Lanes[]? toKeep = hasRoom ? new Lanes[vectors + 2 * perYear] : null;
        Span<Lanes> factors = toKeep is null ? shared.Factors.Resize(vectors) : toKeep;
        Span<Lanes> times = shared.Times.Resize(factors.Length);
        CashFlowSeries.WriteTimes(perYear, steps / StepsPerPeriod, times);
        interest.WriteDiscount(new Times(times, stride: (double)Column.Width / perYear), factors);
        if (toKeep is not null)
            kept[key] = toKeep;
        return factors;
    }

    internal sealed class SharedSpace
    {
        // Sets of due dates whose factors may still be kept: about 25 MB if every one is used.
        private int room = 4096;

        public Column Times { get; } = new();

        public Column Factors { get; } = new();

        public bool TakeRoom()
        {
            if (room == 0)
                return false;

            room--;
            return true;
        }
    }
}
