namespace PricingGrid.Core;

/// <summary>
/// The instalments after the horizon, when everyone has died and the forward rate is flat. With a loading at a low rate they run for
/// millions of years, so whole years are summed in closed form: as two weighted years with the same value, duration and convexity.
/// </summary>
/// <param name="schedule">The payments.</param>
/// <param name="horizon">As <see cref="Horizon.BeforeLateInstalments"/> gives it.</param>
/// <param name="interest">The discount.</param>
/// <param name="bump">Any bump of the discount.</param>
/// <param name="grid">Scratch space.</param>
internal readonly struct LateInstalments(
    Schedule schedule,
    double horizon,
    Interest interest,
    Bump? bump,
    BasisGrid grid
)
{
    // Payments that never total the amount are followed until their value has fallen by this exponent.
    private const double EndlessDepth = 50;

    /// <summary>The value of the payments from the horizon until all of them total the amount, and its slope by the amount.</summary>
    public ValueAndSlope Value(double amount)
    {
        Escalation escalation = schedule.Escalation;
        double firstYear = Math.Round(horizon - schedule.Start);
        double years = Math.Max(0, escalation.YearsToPay(amount) - firstYear);
        double decay = interest.FinalForward - escalation.Growth;
        if (double.IsInfinity(years))
            return new ValueAndSlope(
                decay > 0
                    ? WholeYears(firstYear, Math.Floor(EndlessDepth / decay + 1), decay)
                    : double.PositiveInfinity,
                0
            );

        double wholeYears = Math.Floor(years);
        double valueOfWholeYears = WholeYears(firstYear, wholeYears, decay);
        ValueAndSlope lastPart = PartOfYear(wholeYears, years - wholeYears);
        return lastPart with
        {
            Value = valueOfWholeYears + escalation.IncomeIn(firstYear + wholeYears) * lastPart.Value,
        };
    }

    /// <summary>The sums of i^k × exp(−decay × i) over i below the count, for k = 0 to 3, by doubling.</summary>
    private static Vector256<double> PowerSums(double decay, double count)
    {
        if (count < 1)
            return default;

        // The second half is the first with each i moved on by half the count, expanded by the binomial theorem.
        double half = Math.Floor(count / 2);
        Vector256<double> sums = PowerSums(decay, half);
        Vector256<double> movedOn = Vector256.Create(
            sums[0],
            sums[1] + half * sums[0],
            sums[2] + half * (2 * sums[1] + half * sums[0]),
            sums[3] + half * (3 * sums[2] + half * (3 * sums[1] + half * sums[0]))
        );
        sums += Math.Exp(-decay * half) * movedOn;

        double last = 2 * half;
        return last < count
            ? sums + Math.Exp(-decay * last) * Vector256.Create(1, last, last * last, last * last * last)
            : sums;
    }

    private double WholeYears(double firstYear, double count, double decay)
    {
        // Year i after the horizon weighs (income + step × i) × exp(−decay × i). These are the weights' first three moments.
        double income = schedule.Escalation.IncomeIn(firstYear);
        double step = schedule.Escalation.IsSimple ? schedule.Escalation.Rate : 0;
        Vector256<double> sums = PowerSums(decay, count);
        double total = income * sums[0] + step * sums[1];
        double firstMoment = income * sums[1] + step * sums[2];
        double secondMoment = income * sums[2] + step * sums[3];

        // Year 0 and one later year can match all three.
        double laterYear = secondMoment > 0 ? secondMoment / firstMoment : 0;
        double laterWeight = laterYear > 0 ? firstMoment / laterYear : 0;
        double first = (total - laterWeight) * PartOfYear(0, 1).Value;
        return first + laterWeight * Math.Exp(interest.FinalForward * laterYear) * PartOfYear(laterYear, 1).Value;
    }

    /// <summary>The first part of a year's income of 1, starting some years after the horizon; and the discount on its last payment.</summary>
    private ValueAndSlope PartOfYear(double yearsAfterHorizon, double part)
    {
        double start = horizon + yearsAfterHorizon;
        return schedule.PerYear == 0 ? SteadyFlow(start, part) : OnDueDates(start, part * schedule.PerYear);
    }

    private ValueAndSlope SteadyFlow(double start, double years)
    {
        Span<Lanes> times = grid.NewTimes(2);
        times[0] = Vector512.Create(start) + years * GaussLegendre.Nodes;
        times[1] = Vector512.Create(start + years);
        grid.TakeDiscount(interest);
        grid.BumpDiscount(bump);
        return new ValueAndSlope(
            Vector512.Dot(years * GaussLegendre.Weights, grid.Discount.Vectors[0]),
            grid.Discount.Values[^1]
        );
    }

    private ValueAndSlope OnDueDates(double start, double payments)
    {
        grid.NewTimes(Column.VectorsFor(schedule.PerYear + 1));
        for (int k = 0; k < grid.Times.Values.Length; k++)
            grid.Times.Values[k] = start + (double)(k + schedule.Lag) / schedule.PerYear;
        grid.TakeDiscount(interest);
        grid.BumpDiscount(bump);

        double value = 0;
        for (int k = 0; k < payments; k++)
            value += Math.Min(1, payments - k) / schedule.PerYear * grid.Discount.Values[k];
        return new ValueAndSlope(value, grid.Discount.Values[(int)payments]);
    }
}
