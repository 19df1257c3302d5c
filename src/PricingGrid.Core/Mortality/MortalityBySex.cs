namespace PricingGrid.Core;

/// <summary>A mortality for each sex. A life whose own is null is refused.</summary>
/// <param name="male">For men.</param>
/// <param name="female">For women.</param>
/// <param name="unisex">For a life of no stated sex; it may be a <see cref="UnisexMix"/>.</param>
public sealed class MortalityBySex(Mortality? male, Mortality? female, Mortality? unisex = null) : Mortality
{
    internal override void Check(Life life, string field)
    {
        Mortality own = Find(life)
            ?? throw new RefusalException(
                $"{field}.sex",
                life.Sex is null
                    ? "The basis has mortality only by sex: state the sex, or give the basis a maleShare or a mortality."
                    : $"The basis has no mortality for a {(life.Sex == Sex.Male ? "male" : "female")} life."
            );
        own.Check(life, field);
    }

    internal override IEnumerable<string> Warnings(Life life) => Of(life).Warnings(life);

    internal override bool CanAge(Life life) => Of(life).CanAge(life);

    internal override double Reach(Life life, double from, double decay, double depth) =>
        Of(life).Reach(life, from, decay, depth);

    internal override double PanelsPerYear(Life life, double from) => Of(life).PanelsPerYear(life, from);

    internal override double NextKink(Life life, double time) => Of(life).NextKink(life, time);

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) => Of(life).Lifetimes(life, weight);

    internal override void Survive(Life life, Times times, Span<Lanes> survival) =>
        Of(life).Survive(life, times, survival);

    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums) =>
        Of(life).AddSurvival(life, weight, times, sums);

    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums) =>
        Of(life).AddSlope(life, variable, weight, times, sums);

    internal override void Bump(
        Life life,
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        Span<Lanes> bumped
    ) => Of(life).Bump(life, variable, times, survival, bumped);

    private Mortality? Find(Life life) =>
        life.Sex switch
        {
            Sex.Male => male,
            Sex.Female => female,
            _ => unisex,
        };

    // Every calculation checks its lives first.
    private Mortality Of(Life life) => Find(life)!;
}
