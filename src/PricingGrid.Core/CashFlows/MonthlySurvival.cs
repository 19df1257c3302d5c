using System.Runtime.CompilerServices;
using Half = System.Runtime.Intrinsics.Vector256<double>;

namespace PricingGrid.Core;

/// <summary>
/// Survival on a table at monthly due dates, which is most of the work of valuing a pension. Every twelve due dates hold
/// one birthday, always in the same place. With d the time since that birthday, and deaths uniform within each year of age,
/// <code>survival = alive on the birthday + slope before it × min(d, 0) + slope after it × max(d, 0)</code>
/// </summary>
internal static class MonthlySurvival
{
    /// <summary>Writes survival at the times (k + phase) ÷ 12, for a life that <see cref="TableLifetime.IsStraightFromNow"/>.</summary>
    /// <param name="life">The life.</param>
    /// <param name="phase">Above −1, and at most 0.</param>
    /// <param name="survival">Takes whole years of times, so its last vector may be wrong.</param>
    [MethodImpl(Exponent.Kernel)]
    public static void Write(TableLifetime life, double phase, Span<Lanes> survival)
    {
        const double Month = 1.0 / 12;
        double alive = 1 / (1 - life.Elapsed * life.RateIn(0));
        double sinceBirthday = life.Elapsed + phase * Month;
        double slopeBefore = 0;
        int year = 0;

        // Unless time number 0 is before the last birthday, the first twelve times hold the next one.
        if (sinceBirthday >= 0)
        {
            sinceBirthday--;
            slopeBefore = -alive * life.RateIn(0);
            alive *= 1 - life.RateIn(0);
            year++;
        }

        Half first = Vector256.Create(sinceBirthday) + Half.Indices * Month;
        Half middle = first + Vector256.Create(4 * Month);
        Half last = first + Vector256.Create(8 * Month);
        (Half firstBefore, Half firstAfter) = AroundZero(first);
        (Half middleBefore, Half middleAfter) = AroundZero(middle);
        (Half lastBefore, Half lastAfter) = AroundZero(last);

        // Two years past the table's last rate, nobody is alive.
        ReadOnlySpan<double> rates = life.UnscaledRates[Math.Min(year, life.UnscaledRates.Length)..];
        double multiplier = life.Multiplier;
        Span<TwelveMonths> years = TwelveMonths.Of(survival.AsValues());
        if (years.Length > rates.Length + 2)
        {
            years[(rates.Length + 2)..].Clear();
            years = years[..(rates.Length + 2)];
        }

        Half before = Vector256.Create(slopeBefore);
        for (int i = 0; i < years.Length; i++)
        {
            double q = i < rates.Length ? double.MinNative(rates[i] * multiplier, 1) : 1;
            Half onBirthday = Vector256.Create(alive);
            Half after = Vector256.Create(-alive * q);
            ref TwelveMonths months = ref years[i];
            months.First = Along(after, firstAfter, Along(before, firstBefore, onBirthday));
            months.Middle = Along(after, middleAfter, Along(before, middleBefore, onBirthday));
            months.Last = Along(after, lastAfter, Along(before, lastBefore, onBirthday));
            before = after;
            alive *= 1 - q;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Half Before, Half After) AroundZero(Half times) =>
        (Vector256.MinNative(times, Half.Zero), Vector256.MaxNative(times, Half.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Half Along(Half slope, Half time, Half from) => Vector256.FusedMultiplyAdd(slope, time, from);
}
