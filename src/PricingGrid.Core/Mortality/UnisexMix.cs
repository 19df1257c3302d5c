namespace PricingGrid.Core;

/// <summary>Survival as a weighted mean of the male and the female curve, both from the life's present age.</summary>
/// <param name="male">The male mortality.</param>
/// <param name="female">The female mortality.</param>
/// <param name="maleShare">The weight of the male curve, 0 to 1.</param>
public sealed class UnisexMix(Mortality male, Mortality female, double maleShare) : Mortality
{
    private readonly double maleShare = Limits.Share.Check(maleShare, nameof(maleShare));

    internal override void Check(Life life, string field)
    {
        male.Check(life, field);
        female.Check(life, field);
    }

    internal override IEnumerable<string> Warnings(Life life) => male.Warnings(life).Concat(female.Warnings(life));

    internal override bool CanAge(Life life) => male.CanAge(life) && female.CanAge(life);

    internal override double Reach(Life life, double from, double decay, double depth) =>
        Math.Max(male.Reach(life, from, decay, depth), female.Reach(life, from, decay, depth));

    internal override double PanelsPerYear(Life life, double from) =>
        Math.Max(male.PanelsPerYear(life, from), female.PanelsPerYear(life, from));

    internal override double NextKink(Life life, double time) =>
        Math.Min(male.NextKink(life, time), female.NextKink(life, time));

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) =>
        [.. male.Lifetimes(life, weight * maleShare), .. female.Lifetimes(life, weight * (1 - maleShare))];

    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums)
    {
        male.AddSurvival(life, weight * maleShare, times, sums);
        female.AddSurvival(life, weight * (1 - maleShare), times, sums);
    }

    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        male.AddSlope(life, variable, weight * maleShare, times, sums);
        female.AddSlope(life, variable, weight * (1 - maleShare), times, sums);
    }
}
