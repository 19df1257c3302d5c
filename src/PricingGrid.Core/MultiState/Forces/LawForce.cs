using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The force constant + growth × exp(logScale + growth × t) of a Gompertz, Makeham or exponential law.</summary>
internal sealed class LawForce : TransitionForce
{
    // A force this large acts at once, and a larger one could overflow.
    private const double MaxLogScale = 300;

    private readonly double constant;
    private readonly double growth;
    private readonly double logScale;

    public LawForce(LawLifetime law, double multiple, TimeWindow window)
        : base(window)
    {
        constant = multiple * law.ConstantForce;
        growth = law.Growth;
        logScale = law.LogScaleAtTimeZero + Math.Log(multiple);
    }

    public override double SmoothYears => GaussLegendre.ExponentPerPanel / growth;

    [MethodImpl(Exponent.Kernel)]
    protected override Lanes AtNodesWithinWindow(double start, double length)
    {
        if (growth == 0)
            return Vector512.Create(constant);
        return Vector512.Create(constant) + growth * ScaleAt(Vector512.Create(start) + length * RadauRule.Nodes);
    }

    [MethodImpl(Exponent.Kernel)]
    protected override Lanes HazardWithinWindow(Lanes from, Lanes to)
    {
        Lanes years = to - from;
        if (growth == 0)
            return constant * years;
        return constant * years - ScaleAt(to) * Exponent.ExpM1(-growth * years);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes ScaleAt(Lanes times) =>
        Exponent.Exp(Vector512.MinNative(Vector512.Create(logScale) + growth * times, Vector512.Create(MaxLogScale)));
}
