namespace PricingGrid.Core;

/// <summary>The change in the value of fixed payments for a rise of 1 in the zero force at each point of a curve, all in one pass.</summary>
internal static class KeyRateChanges
{
    /// <param name="terms">The years of the curve's points.</param>
    /// <param name="times">The payments' times, in rising order.</param>
    /// <param name="presentValues">The value today of each payment.</param>
    public static double[] Of(IReadOnlyList<double> terms, ReadOnlySpan<Lanes> times, ReadOnlySpan<Lanes> presentValues)
    {
        double[] changes = new double[terms.Count];
        int vector = 0;
        for (int point = 0; point < changes.Length; point++)
        {
            // Between two points, −ln(discount) is a straight line from the one's zero force × years to the other's.
            double start = point == 0 ? 0 : terms[point - 1];
            double end = terms[point];
            double until = point + 1 < changes.Length ? end : double.PositiveInfinity;
            (double value, double valueTimesYearsIn) = SumBetween(start, until, times, presentValues, ref vector);
            double partOfEnd = valueTimesYearsIn / (end - start);
            changes[point] -= end * partOfEnd;
            if (point > 0)
                changes[point - 1] -= start * (value - partOfEnd);
        }

        return changes;
    }

    /// <summary>Sums the payments from one time until another, and moves on to the vector that holds the next payment.</summary>
    private static (double Value, double ValueTimesYearsIn) SumBetween(
        double start,
        double until,
        ReadOnlySpan<Lanes> times,
        ReadOnlySpan<Lanes> presentValues,
        ref int vector
    )
    {
        Lanes value = Lanes.Zero;
        Lanes valueTimesYearsIn = Lanes.Zero;
        for (; vector < presentValues.Length; vector++)
        {
            Lanes yearsIn = times[vector] - Vector512.Create(start);
            Lanes isBetween =
                Vector512.GreaterThanOrEqual(yearsIn, Lanes.Zero)
                & Vector512.LessThan(times[vector], Vector512.Create(until));
            Lanes between = isBetween & presentValues[vector];
            value += between;
            valueTimesYearsIn += between * yearsIn;
            if (times[vector][Column.Width - 1] >= until)
                break;
        }

        return (value.Total(), valueTimesYearsIn.Total());
    }
}
