using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A life that follows one mortality until a time, and another from then on:
/// <code>survival(t) = before(min(t, change)) × after(max(t, change))</code>
/// The second curve is given life at the change.
/// </summary>
internal sealed class SplicedLifetime : Lifetime
{
    private readonly Lifetime before;
    private readonly Lifetime after;
    private readonly double change;
    private readonly double survivalToChange;

    private SplicedLifetime(Lifetime before, double change, Lifetime after)
    {
        this.before = before;
        this.change = change;
        this.after = after;
        survivalToChange = before.At(change);
    }

    public Lifetime Before => before;

    public Lifetime After => after;

    public double Change => change;

    // The time of the change may itself move with age.
    public override AgeDerivative AgeDerivative => AgeDerivative.ByDifference;

    public override bool IsUsersOwn => before.IsUsersOwn || after.IsUsersOwn;

    /// <summary>Joins two curves at a time. Mixtures are joined lifetime by lifetime.</summary>
    public static SurvivalCurve Join(SurvivalCurve before, double change, SurvivalCurve after) =>
        before is Lifetime first && after is Lifetime second
            ? new SplicedLifetime(first, change, second)
            : JoinMixtures(before, change, after);

    public override Lifetime Shocked(double factor) =>
        new SplicedLifetime(before.Shocked(factor), change, after.Shocked(factor));

    public override void AddWarnings(List<string> warnings, double until)
    {
        before.AddWarnings(warnings, Math.Min(until, change));
        after.AddWarnings(warnings, until);
    }

    public override double CumulativeHazard(double time) =>
        time <= change ? before.CumulativeHazard(time) : before.CumulativeHazard(change) + after.CumulativeHazard(time);

    public override double NegligibleAfter(double from, double decay, double depth)
    {
        if (from >= change)
            return after.NegligibleAfter(from, decay, depth);

        // Until the change survival only falls, but a negative decay makes what is left count for more.
        double growthUntilChange = Math.Max(0, -decay) * (change - from);
        return after.NegligibleAfter(change, decay, depth + growthUntilChange);
    }

    public override double PanelsPerYear(double from) =>
        Math.Max(before.PanelsPerYear(Math.Min(from, change)), after.PanelsPerYear(Math.Max(from, change)));

    public override double PanelsPerYearUnderShocks(double from, double time, double leastFactor, double mostFactor) =>
        time < change
            ? before.PanelsPerYearUnderShocks(from, time, leastFactor, mostFactor)
            : after.PanelsPerYearUnderShocks(Math.Max(from, change), time, leastFactor, mostFactor);

    public override double NextKink(double time) =>
        time < change ? Math.Min(change, before.NextKink(time)) : after.NextKink(time);

    public override void Add(double weight, Times times, Span<Lanes> sums) => Add(variable: null, weight, times, sums);

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums) =>
        Add(variable, weight, times, sums);

    public override void WriteYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival)
    {
        if (change <= year || change >= year + 1)
        {
            (change <= year ? after : before).WriteYear(year, parts, survival);
            return;
        }

        Lanes partAtChange = Vector512.Create(change - year);
        double afterAtChange = OverYear(after, year, partAtChange).ToScalar();
        for (int i = 0; i < parts.Length; i++)
        {
            Lanes untilChange = OverYear(before, year, Vector512.Min(parts[i], partAtChange));
            Lanes sinceChange = OverYear(after, year, Vector512.Max(parts[i], partAtChange)) / afterAtChange;
            survival[i] =
                afterAtChange > 0
                    ? untilChange * sinceChange
                    : untilChange & Vector512.LessThanOrEqual(parts[i], partAtChange);
        }
    }

    private static SurvivalCurve JoinMixtures(SurvivalCurve before, double change, SurvivalCurve after) =>
        before is MixedSurvival mixture
            ? mixture.Map(each => Join(each, change, after))
            : ((MixedSurvival)after).Map(each => Join(before, change, each));

    private static Lanes OverYear(Lifetime lifetime, int year, Lanes parts)
    {
        Lanes survival = default;
        lifetime.WriteYear(year, new(in parts), new(ref survival));
        return survival;
    }

    /// <summary>Adds survival, or its derivative by a variable. Only one vector of times can lie on both sides of the change.</summary>
    private void Add(Variable? variable, double weight, Times times, Span<Lanes> sums)
    {
        int timesBefore = Bisection.CountAtMost(MemoryMarshal.Cast<Lanes, double>(times.Vectors), change);
        int vectorsBefore = timesBefore / Column.Width;
        if (vectorsBefore > 0)
            AddBefore(variable, weight, times.Slice(0, vectorsBefore), sums[..vectorsBefore]);

        int firstAfter = Column.VectorsFor(timesBefore);
        if (firstAfter < times.Length)
            AddAfter(variable, weight, times.Slice(firstAfter, times.Length - firstAfter), sums[firstAfter..]);
        if (firstAfter == vectorsBefore)
            return;

        Lanes straddling = times.Vectors[vectorsBefore];
        Lanes earlier = Vector512.Min(straddling, Vector512.Create(change));
        Lanes later = Vector512.Max(straddling, Vector512.Create(change));
        Lanes ifBefore = default;
        Lanes ifAfter = default;
        AddBefore(variable, weight, new Times(new(in earlier)), new(ref ifBefore));
        AddAfter(variable, weight, new Times(new(in later)), new(ref ifAfter));
        sums[vectorsBefore] += Vector512.ConditionalSelect(Vector512.Equals(earlier, straddling), ifBefore, ifAfter);
    }

    private void AddBefore(Variable? variable, double weight, Times times, Span<Lanes> sums)
    {
        if (variable is { } by)
            before.AddSlope(by, weight, times, sums);
        else
            before.Add(weight, times, sums);
    }

    private void AddAfter(Variable? variable, double weight, Times times, Span<Lanes> sums)
    {
        if (variable is not { } by)
        {
            after.Add(weight * survivalToChange, times, sums);
            return;
        }

        // The product rule. Survival to the change does not vary with a later time.
        after.AddSlope(by, weight * survivalToChange, times, sums);
        if (by != Variable.Time)
            after.Add(weight * before.SlopeAt(by, Vector512.Create(change)).ToScalar(), times, sums);
    }
}
