namespace PricingGrid.Core;

/// <summary>A mortality for each sex. A life whose own is null is refused.</summary>
/// <param name="male">For men.</param>
/// <param name="female">For women.</param>
/// <param name="unisex">For a life of no stated sex; it may be a <see cref="UnisexMix"/>.</param>
public sealed class MortalityBySex(Mortality? male, Mortality? female, Mortality? unisex = null) : Mortality
{
    internal override bool IsMadeOfTables =>
        new[] { male, female, unisex }.All(each => each is not { IsMadeOfTables: false });

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null) =>
        Of(life).CurveFor(life, spare);

    internal override Mortality Extended() =>
        new MortalityBySex(male?.Extended(), female?.Extended(), unisex?.Extended());

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life) => Of(life).TimeWithRatesFor(life);

    private Mortality Of(in InsuredLife life) =>
        life.Life.Sex switch
        {
            Sex.Male => male ?? throw life.Refusal(nameof(Life.Sex), "The basis has no mortality for a male life."),
            Sex.Female => female
                ?? throw life.Refusal(nameof(Life.Sex), "The basis has no mortality for a female life."),
            _ => unisex
                ?? throw life.Refusal(
                    nameof(Life.Sex),
                    "The basis has mortality only by sex: state the sex, or give the basis a maleShare or a mortality."
                ),
        };
}
