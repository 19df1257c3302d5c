using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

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
        double steady = life.MortalityMultiplier * constant + decay;

        // Ageing alone takes ln(1 + depth / scale) / growth years. At most ages the 1 adds less than 0.02 to that logarithm.
        double log = Math.Log(depth / life.MortalityMultiplier) - growth * (life.Age + from - modalAge);
        double years = (log > 4 ? log + 0.02 : growth == 0 ? 1 : NearOne.Log1P(Math.Exp(log))) / growth;
        if (steady > 0)
            return from + Math.Min(years, depth / steady);
        double scale = Scale(life, from);
        while (years is > 0 and < double.PositiveInfinity && scale * NearOne.ExpM1(growth * years) + steady * years < depth)
            years *= 1.05;
        return from + years;
    }

    // Survival is analytic only within π/2 dispersions of the real axis, which bounds a panel even where the force is low.
    internal override double PanelsPerYear(Life life, double from) =>
        1.2 * growth + (life.MortalityMultiplier * constant + growth * Scale(life, from)) / GaussLegendre.ExponentPerPanel;

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) => [new Lifetime.ByLaw(weight, life.MortalityMultiplier * constant, growth, Scale(life, 0))];

    internal override void Survive(Life life, Times times, Span<Lanes> survival) => Survive(life, 1, times, survival, isAdded: false);

    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums) => Survive(life, weight, times, sums, isAdded: true);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Survive(Life life, double weight, Times times, Span<Lanes> sums, bool isAdded)
    {
        Lanes scale = -Scale(life), steady = Create(-life.MortalityMultiplier * constant);
        (Lanes factor, Lanes step) = Step(scale, times.Stride);
        ReadOnlySpan<Lanes> years = times.Vectors;
        for (int i = 0; i < sums.Length;)
        {
            Lanes ageing = scale * Exponent.ExpM1(years[i] * growth);
            for (int end = Math.Min(i + times.Run, sums.Length); i < end; i++, ageing = FusedMultiplyAdd(ageing, factor, step))
            {
                Lanes survival = Exponent.Exp(FusedMultiplyAdd(steady, years[i], ageing));
                sums[i] = isAdded ? sums[i] + weight * survival : survival;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums, ReadOnlySpan<Lanes> known = default)
    {
        Lanes scale = Scale(life), steady = Create(life.MortalityMultiplier * constant);
        Lanes atStart = variable == Variable.Time ? steady + growth * scale : default;
        (Lanes factor, Lanes step) = Step(scale, times.Stride);
        ReadOnlySpan<Lanes> years = times.Vectors;
        for (int i = 0; i < sums.Length;)
        {
            Lanes ageing = scale * Exponent.ExpM1(years[i] * growth);
            for (int end = Math.Min(i + times.Run, sums.Length); i < end; i++, ageing = FusedMultiplyAdd(ageing, factor, step))
            {
                Lanes hazard = FusedMultiplyAdd(steady, years[i], ageing), survival = known.IsEmpty ? Exponent.Exp(-hazard) : known[i];
                Lanes hazardSlope = variable == Variable.Multiplier ? hazard : growth * ageing + atStart;
                sums[i] -= ConditionalSelect(GreaterThan(survival, Lanes.Zero), weight * survival * hazardSlope, Lanes.Zero);
            }
        }
    }

    /// <summary>Over one stride, scale × (exp(growth × t) − 1) is multiplied by the factor and then gains the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes Factor, Lanes Step) Step(Lanes scale, double stride)
    {
        Lanes rise = stride > 0 ? Exponent.ExpM1(Create(growth * stride)) : default;
        return (rise + Lanes.One, scale * rise);
    }

    // Inlined, where a call to Math.Exp would push a kernel's vectors out of their registers.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Scale(Life life) => life.MortalityMultiplier * Exponent.Exp(Create(growth * (life.Age - modalAge)));

    private double Scale(Life life, double time) => growth == 0 ? 0 : life.MortalityMultiplier * Math.Exp(growth * (life.Age + time - modalAge));
}
