using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A force of mortality that is a constant plus an exponential in age. A law has no last age.</summary>
public abstract class MortalityLaw : Mortality
{
    // With z the scale below, the hazard over t years is constant × t + z × (exp(growth × t) − 1).
    private readonly double constant, growth, modalAge;

    private protected MortalityLaw(double constant, double growth, double modalAge) =>
        (this.constant, this.growth, this.modalAge) = (constant, growth, modalAge);

    internal override double Reach(Life life, double from, double decay, double depth)
    {
        double scale = Scale(life, from), steady = life.MortalityMultiplier * constant + decay, ratio = depth / scale;
        double years = (ratio < 1e-4 ? ratio : Math.Log(1 + ratio)) / growth;
        if (steady > 0)
            return from + Math.Min(years, depth / steady);
        while (years is > 0 and < double.PositiveInfinity && scale * NearOne.ExpM1(growth * years) + steady * years < depth)
            years *= 1.05;
        return from + years;
    }

    // Survival is analytic only within π/2 dispersions of the real axis, which bounds a panel even where the force is low.
    internal override double PanelsPerYear(Life life, double from) =>
        1.2 * growth + (life.MortalityMultiplier * constant + growth * Scale(life, from)) / GaussLegendre.ExponentPerPanel;

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) => [new Lifetime.ByLaw(weight, life.MortalityMultiplier * constant, growth, Scale(life, 0))];

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums)
    {
        double scale = Scale(life, 0), steady = life.MortalityMultiplier * constant;
        Span<Lanes> growths = Growths(scale, times);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += weight * Exponent.Exp(-steady * times.Vectors[i] - scale * growths[i]);
    }

    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        double scale = Scale(life, 0), steady = life.MortalityMultiplier * constant;
        Span<Lanes> growths = Growths(scale, times);
        for (int i = 0; i < sums.Length; i++)
        {
            Lanes ageing = scale * growths[i], hazard = steady * times.Vectors[i] + ageing, survival = Exponent.Exp(-hazard);
            Lanes hazardSlope = variable switch
            {
                Variable.Age => growth * ageing,
                Variable.Multiplier => hazard,
                _ => growth * ageing + Vector512.Create(steady + growth * scale),
            };
            sums[i] -= Vector512.GreaterThan(survival, Lanes.Zero) & (weight * survival * hazardSlope);
        }
    }

    private double Scale(Life life, double time) => growth == 0 ? 0 : life.MortalityMultiplier * Math.Exp(growth * (life.Age + time - modalAge));

    [field: ThreadStatic]
    private static Column Scratch => field ??= new();

    /// <summary>exp(growth × t) − 1.</summary>
    private Span<Lanes> Growths(double scale, Times times)
    {
        Span<Lanes> growths = Scratch.Resize(times.Vectors.Length);
        if (scale < 100)
        {
            times.Exp(growth, growths);
            foreach (ref Lanes value in growths)
                value -= Lanes.One;
            return growths;
        }

        // Far past the modal age the whole lifetime is so short that the subtraction would lose digits.
        ReadOnlySpan<double> years = MemoryMarshal.Cast<Lanes, double>(times.Vectors);
        Span<double> values = Scratch.Values;
        for (int i = 0; i < values.Length; i++)
            values[i] = NearOne.ExpM1(growth * years[i]);
        return growths;
    }
}
