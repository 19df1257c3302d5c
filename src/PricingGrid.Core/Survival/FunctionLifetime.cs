using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A life on a user's own law, of which only the survival function is known. It is read one time at a time.</summary>
/// <param name="survivalToAge">The chance, at birth, of reaching an age.</param>
/// <param name="life">The life.</param>
internal sealed class FunctionLifetime(Func<double, double> survivalToAge, InsuredLife life) : Lifetime
{
    private const int MaxYears = 5000;

    // Half the width, in years, of the difference that gives the density.
    private const double DensityStep = 1e-5;

    public override AgeDerivative AgeDerivative => AgeDerivative.ByDifference;

    public override bool IsUsersOwn => true;

    public override Lifetime Shocked(double factor) =>
        new FunctionLifetime(survivalToAge, life with { Factor = life.Factor * factor });

    public override double CumulativeHazard(double time) => HazardBetween(life.From, time);

    public override double NegligibleAfter(double from, double decay, double depth)
    {
        // Whole ages, so that a law with a last age ends on a kink.
        double exponent = 0;
        for (double time = from; time < from + MaxYears; time = NextKink(time))
        {
            double next = NextKink(time);
            exponent += HazardBetween(time, next) + decay * (next - time);
            if (exponent >= depth)
                return next;
        }

        return double.PositiveInfinity;
    }

    public override double PanelsPerYear(double from) => PanelsPerYearUnderShocks(from, from, 1, 1);

    public override double PanelsPerYearUnderShocks(double from, double time, double leastFactor, double mostFactor)
    {
        double force = HazardBetween(time, time + DensityStep) / DensityStep;
        return 2 + (double.IsFinite(force) ? Math.Min(1000, force * mostFactor) / GaussLegendre.ExponentPerPanel : 0);
    }

    /// <summary>The law may be put together year by year, so every birthday is taken for a kink.</summary>
    public override double NextKink(double time) =>
        Math.Floor(life.Age + time + TableLifetime.OnBirthday) + 1 - life.Age;

    public override void Add(double weight, Times times, Span<Lanes> sums) =>
        AddEach(times, sums, time => weight * SurvivalTo(time));

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums) =>
        AddEach(times, sums, time =>
            weight * (variable == Variable.Multiplier ? SlopeByMultiplier(time) : SlopeByTime(time))
        );

    public override void WriteYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival)
    {
        survival.Clear();
        double start = Math.Max(year, life.From);
        AddEach(new Times(parts), survival, part => Math.Exp(-HazardBetween(start, year + part)));
    }

    private static void AddEach(Times times, Span<Lanes> sums, Func<double, double> valueAt)
    {
        ReadOnlySpan<double> years = MemoryMarshal.Cast<Lanes, double>(times.Vectors);
        Span<double> results = MemoryMarshal.Cast<Lanes, double>(sums);
        for (int i = 0; i < results.Length; i++)
            results[i] += valueAt(years[i]);
    }

    private double SurvivalTo(double time) => Math.Exp(-CumulativeHazard(time));

    private double SlopeByMultiplier(double time)
    {
        double hazard = CumulativeHazard(time);
        return double.IsFinite(hazard) ? -hazard * Math.Exp(-hazard) : 0;
    }

    private double SlopeByTime(double time)
    {
        double nextBirthday = NextKink(time);
        double earlier = Math.Max(time - DensityStep, Math.Max(life.From, nextBirthday - 1));
        double later = Math.Min(time + DensityStep, nextBirthday);
        return (SurvivalTo(later) - SurvivalTo(earlier)) / (later - earlier);
    }

    private double HazardBetween(double from, double to)
    {
        if (to <= from)
            return 0;

        double alive = survivalToAge(life.Age + from);
        double stillAlive = survivalToAge(life.Age + to);
        if (!(stillAlive >= 0 && stillAlive <= alive * (1 + 1e-12) && double.IsFinite(alive)))
            throw new RefusalException(
                "basis.Mortality",
                $"A survival function must not rise or be negative, but it gives {alive} at age {life.Age + from:G9} and {stillAlive} at {life.Age + to:G9}."
            );
        return stillAlive == 0 ? double.PositiveInfinity : life.Multiplier * Math.Max(0, -Math.Log(stillAlive / alive));
    }
}
