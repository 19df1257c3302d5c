using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace PricingGrid.Core;

/// <summary>A force of mortality that is a constant plus an exponential in age. A law has no last age.</summary>
public abstract class MortalityLaw : Mortality
{
    // With z the scale below, the hazard over t years is constant × t + z × (exp(growth × t) − 1).
    private readonly double constant,
        growth,
        modalAge;

    private protected MortalityLaw(double constant, double growth, double modalAge) =>
        (this.constant, this.growth, this.modalAge) = (constant, growth, modalAge);

    internal override double? UniformAgeing => constant == 0 ? growth : null;

    internal override double Reach(Life life, double from, double decay, double depth)
    {
        double steady = life.MortalityMultiplier * constant + decay;

        // Ageing alone takes ln(1 + depth / scale) / growth years. At most ages the 1 adds less than 0.02 to that logarithm.
        double log = Math.Log(depth / life.MortalityMultiplier) - growth * (life.Age + from - modalAge);
        double years =
            (
                log > 4 ? log + 0.02
                : growth == 0 ? 1
                : NearOne.Log1P(Math.Exp(log))
            ) / growth;
        if (steady > 0)
            return from + Math.Min(years, depth / steady);
        double scale = Scale(life, from);
        while (
            years is > 0 and < double.PositiveInfinity && scale * NearOne.ExpM1(growth * years) + steady * years < depth
        )
            years *= 1.05;
        return from + years;
    }

    // Survival is analytic only within π/2 dispersions of the real axis, which bounds a panel even where the force is low.
    internal override double PanelsPerYear(Life life, double from) =>
        1.2 * growth
        + (life.MortalityMultiplier * constant + growth * Scale(life, from)) / GaussLegendre.ExponentPerPanel;

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) =>
        [new Lifetime.ByLaw(weight, life.MortalityMultiplier * constant, growth, Scale(life, 0))];

    internal override void Survive(Life life, Times times, Span<Lanes> survival) => Survive(life, 1, times, survival);

    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums)
    {
        Span<Lanes> survival = Scratch.Resize(sums.Length);
        Survive(life, weight, times, survival);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += survival[i];
    }

    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        Span<Lanes> survival = Scratch.Resize(sums.Length);
        Survive(life, weight, times, survival);
        Differentiate(life, variable, times, survival, sums, sums);
    }

    internal override void Bump(
        Life life,
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        Span<Lanes> bumped
    ) => Differentiate(life, variable, times, survival, survival, bumped);

    [field: ThreadStatic]
    private static Column Scratch => field ??= new();

    /// <summary>Writes what was there before, plus the derivative of a multiple of survival.</summary>
    [MethodImpl(Exponent.Kernel)]
    private void Differentiate(
        Life life,
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        ReadOnlySpan<Lanes> before,
        Span<Lanes> sums
    )
    {
        // Each derivative is −survival × (a constant + a multiple of t + a multiple of exp(growth × t) − 1).
        double scale = Scale(life, 0),
            steady = life.MortalityMultiplier * constant;
        (double fixedPart, double perYear, double perGrowth) = variable switch
        {
            Variable.Multiplier => (0, steady, scale),
            Variable.Age => (0, 0, growth * scale),
            _ => (steady + growth * scale, 0.0, growth * scale),
        };
        Lanes rise = Rise(times),
            factor = rise + Lanes.One,
            step = perGrowth * rise,
            atStart = Create(fixedPart),
            slope = Create(perYear);
        ReadOnlySpan<Lanes> years = times.Vectors;
        for (int i = 0; i < sums.Length; )
        {
            Lanes ageing = perGrowth * Exponent.ExpM1(years[i] * growth);
            for (
                int end = Math.Min(i + times.Run, sums.Length);
                i < end;
                i++, ageing = FusedMultiplyAdd(ageing, factor, step)
            )
                sums[i] =
                    before[i]
                    - ConditionalSelect(
                        Vector512.Equals(survival[i], Lanes.Zero),
                        Lanes.Zero,
                        survival[i] * (FusedMultiplyAdd(slope, years[i], atStart) + ageing)
                    );
        }
    }

    [MethodImpl(Exponent.Kernel)]
    private void Survive(Life life, double weight, Times times, Span<Lanes> survival)
    {
        double scale = -Scale(life, 0);
        Lanes rise = Rise(times),
            factor = rise + Lanes.One,
            step = scale * rise,
            steady = Create(-life.MortalityMultiplier * constant);
        ReadOnlySpan<Lanes> years = times.Vectors;
        for (int i = 0; i < survival.Length; )
        {
            Lanes ageing = scale * Exponent.ExpM1(years[i] * growth);
            for (
                int end = Math.Min(i + times.Run, survival.Length);
                i < end;
                i++, ageing = FusedMultiplyAdd(ageing, factor, step)
            )
                survival[i] = FusedMultiplyAdd(steady, years[i], ageing);
        }

        // A loop of its own, since without AVX-512 the exponential needs every register.
        foreach (ref Lanes each in survival)
            each = weight * Exponent.Exp(each);
    }

    /// <summary>exp(growth × t) − 1 over one stride, from which its value at each vector follows from that at the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Rise(in Times times) => times.Stride > 0 ? Exponent.ExpM1(Create(growth * times.Stride)) : default;

    private double Scale(Life life, double time) =>
        growth == 0 ? 0 : life.MortalityMultiplier * Math.Exp(growth * (life.Age + time - modalAge));
}
