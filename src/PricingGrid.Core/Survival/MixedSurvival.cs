namespace PricingGrid.Core;

/// <summary>The weighted mean of two survival curves, as for a life of no stated sex.</summary>
internal class MixedSurvival : SurvivalCurve
{
    public SurvivalCurve First { get; private set; } = null!;

    public SurvivalCurve Second { get; private set; } = null!;

    public double SecondWeight { get; private set; }

    public override AgeDerivative AgeDerivative =>
        (AgeDerivative)Math.Max((int)First.AgeDerivative, (int)Second.AgeDerivative);

    public override bool IsUsersOwn => First.IsUsersOwn || Second.IsUsersOwn;

    private double FirstWeight => 1 - SecondWeight;

    public MixedSurvival Set(SurvivalCurve first, SurvivalCurve second, double secondWeight)
    {
        First = first;
        Second = second;
        SecondWeight = secondWeight;
        return this;
    }

    /// <summary>The same mixture of two curves that are made from these.</summary>
    public SurvivalCurve Map(Func<SurvivalCurve, SurvivalCurve> change) =>
        SecondWeight == 0 ? change(First) : new MixedSurvival().Set(change(First), change(Second), SecondWeight);

    public override SurvivalCurve Shocked(double factor) => Map(curve => curve.Shocked(factor));

    public override void AddWarnings(List<string> warnings, double until)
    {
        First.AddWarnings(warnings, until);
        if (SecondWeight > 0)
            Second.AddWarnings(warnings, until);
    }

    public override double NegligibleAfter(double from, double decay, double depth) =>
        Math.Max(First.NegligibleAfter(from, decay, depth), Second.NegligibleAfter(from, decay, depth));

    public override double PanelsPerYear(double from) =>
        Math.Max(First.PanelsPerYear(from), Second.PanelsPerYear(from));

    public override double NextKink(double time) => Math.Min(First.NextKink(time), Second.NextKink(time));

    public override WeightedLifetime[] Lifetimes(double weight = 1) =>
        SecondWeight == 0
            ? First.Lifetimes(weight)
            : [.. First.Lifetimes(weight * FirstWeight), .. Second.Lifetimes(weight * SecondWeight)];

    public override void Add(double weight, Times times, Span<Lanes> sums)
    {
        First.Add(weight * FirstWeight, times, sums);
        if (SecondWeight > 0)
            Second.Add(weight * SecondWeight, times, sums);
    }

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        First.AddSlope(variable, weight * FirstWeight, times, sums);
        if (SecondWeight > 0)
            Second.AddSlope(variable, weight * SecondWeight, times, sums);
    }
}

/// <summary>
/// A life on a select table, whose survival is interpolated between its whole issue age and the next.
/// If the table has no next issue age, both curves are the same one.
/// </summary>
internal sealed class SelectSurvival : MixedSurvival
{
    public override AgeDerivative AgeDerivative => First == Second ? AgeDerivative.None : AgeDerivative.Exact;

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        if (variable != Variable.Age)
        {
            base.AddSlope(variable, weight, times, sums);
            return;
        }

        // Ageing only moves weight from the one issue age to the next.
        First.Add(-weight, times, sums);
        Second.Add(weight, times, sums);
    }
}
