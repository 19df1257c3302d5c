namespace PricingGrid.Core;

/// <summary>
/// The instalments after the horizon, when everyone has died and the forward rate is flat. With a loading at a low rate they run for
/// millions of years, so whole years are summed in closed form: as two weighted years with the same value, duration and convexity.
/// </summary>
internal static class LateInstalments
{
    public static Worth Value(Terms terms, Sample sample, double amount)
    {
        Escalation escalation = terms.Schedule.Escalation;
        double first = Math.Round(terms.Horizon - terms.Schedule.Start),
            force = terms.Basis.Interest.FinalForward,
            decay = force - escalation.Growth;
        double years = Math.Max(0, escalation.YearsToPay(amount) - first);
        bool isEndless = double.IsInfinity(years);
        if (isEndless && decay <= 0)
            return new Worth(double.PositiveInfinity, 0);

        double whole = Math.Floor(isEndless ? 50 / decay + 1 : years),
            income = escalation.IncomeIn(first),
            step = escalation.IsSimple ? escalation.Rate : 0;
        Vector256<double> sums = PowerSums(decay, whole);
        double total = income * sums[0] + step * sums[1],
            firstMoment = income * sums[1] + step * sums[2],
            secondMoment = income * sums[2] + step * sums[3];
        double later = secondMoment > 0 ? secondMoment / firstMoment : 0,
            laterWeight = later > 0 ? firstMoment / later : 0;
        double value =
            (total - laterWeight) * Year(terms, sample, 0, 1).Value
            + laterWeight * Math.Exp(force * later) * Year(terms, sample, later, 1).Value;
        if (isEndless)
            return new Worth(value, 0);

        Worth last = Year(terms, sample, whole, years - whole);
        return last with { Value = value + escalation.IncomeIn(first + whole) * last.Value };
    }

    /// <summary>The first part of a year's income of 1, starting some years after the horizon; and the discount on its last payment.</summary>
    private static Worth Year(Terms terms, Sample sample, double years, double part)
    {
        int perYear = terms.Schedule.PerYear;
        double start = terms.Horizon + years;
        Span<Lanes> times = sample.Lay(2);
        if (perYear == 0)
        {
            (times[0], times[1]) = (
                Vector512.Create(start) + part * GaussLegendre.Nodes,
                Vector512.Create(start + part)
            );
            sample.TakeDiscount(terms);
            sample.BumpDiscount(terms);
            return new Worth(
                Vector512.Dot(part * GaussLegendre.Weights, sample.Discount.Vectors[0]),
                sample.Discount.Values[^1]
            );
        }

        for (int k = 0; k < sample.Times.Values.Length; k++)
            sample.Times.Values[k] = start + (double)(k + terms.Schedule.Lag) / perYear;
        sample.TakeDiscount(terms);
        sample.BumpDiscount(terms);
        double value = 0,
            payments = part * perYear;
        for (int k = 0; k < payments; k++)
            value += Math.Min(1, payments - k) / perYear * sample.Discount.Values[k];
        return new Worth(value, sample.Discount.Values[(int)payments]);
    }

    /// <summary>The sums of i^k × exp(−decay × i) over i below the count, for k = 0 to 3, by doubling.</summary>
    private static Vector256<double> PowerSums(double decay, double count)
    {
        if (count < 1)
            return default;

        double half = Math.Floor(count / 2),
            odd = 2 * half;
        Vector256<double> sums = PowerSums(decay, half);
        sums +=
            Math.Exp(-decay * half)
            * Vector256.Create(
                sums[0],
                sums[1] + half * sums[0],
                sums[2] + half * (2 * sums[1] + half * sums[0]),
                sums[3] + half * (3 * sums[2] + half * (3 * sums[1] + half * sums[0]))
            );
        return odd < count
            ? sums + Math.Exp(-decay * odd) * Vector256.Create(1, odd, odd * odd, odd * odd * odd)
            : sums;
    }
}
