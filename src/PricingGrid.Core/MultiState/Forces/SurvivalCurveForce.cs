namespace PricingGrid.Core;

/// <summary>A multiple of the force that a survival curve implies, where only the curve is known, as for a user's own law.</summary>
internal sealed class SurvivalCurveForce(SurvivalCurve curve, double multiple, TimeWindow window)
    : TransitionForce(window)
{
    // Stands for the force where survival has reached 0.
    private const double Certain = 1e100;

    /// <summary>The derivative of the polynomial through the hazards, so that the force integrates to them exactly.</summary>
    protected override Lanes AtNodesWithinWindow(double start, double length)
    {
        Lanes from = Vector512.Create(start);
        Lanes hazards = HazardWithinWindow(from, from + length * RadauRule.Nodes);
        if (hazards[Column.Width - 1] >= Certain)
            return Vector512.Create(Certain);
        return Vector512.Max(Lanes.Zero, RadauRule.Differentiation.Times(hazards) / length);
    }

    protected override Lanes HazardWithinWindow(Lanes from, Lanes to)
    {
        Lanes later = curve.At(to);
        Lanes hazards = -multiple * Vector512.Log(later / curve.At(from));
        Lanes ifNobodyLives = Vector512.GreaterThan(to, from) & Vector512.Create(Certain);
        return Vector512.ConditionalSelect(Vector512.GreaterThan(later, Lanes.Zero), hazards, ifNobodyLives);
    }

    protected override double NextKinkWithinWindow(double time) =>
        curve.At(time) > 0 ? curve.NextKink(time) : double.PositiveInfinity;
}
