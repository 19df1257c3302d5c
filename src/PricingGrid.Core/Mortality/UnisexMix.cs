namespace PricingGrid.Core;

/// <summary>Survival as a weighted mean of the male and the female curve, both from the life's present age.</summary>
/// <param name="male">The male mortality.</param>
/// <param name="female">The female mortality.</param>
/// <param name="maleShare">The weight of the male curve, 0 to 1.</param>
public sealed class UnisexMix(Mortality male, Mortality female, double maleShare) : Mortality
{
    private readonly double maleShare = Limits.Share.Check(maleShare, nameof(maleShare));

    internal override bool IsMadeOfTables => male.IsMadeOfTables && female.IsMadeOfTables;

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null)
    {
        MixedSurvival mixture = spare is MixedSurvival reused and not SelectSurvival ? reused : new MixedSurvival();
        return mixture.Set(male.CurveFor(life, mixture.First), female.CurveFor(life, mixture.Second), 1 - maleShare);
    }

    internal override Mortality Extended() => new UnisexMix(male.Extended(), female.Extended(), maleShare);

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life)
    {
        TimeWithRates men = male.TimeWithRatesFor(life);
        TimeWithRates women = female.TimeWithRatesFor(life);
        return new TimeWithRates(Math.Max(men.From, women.From), Math.Min(men.Until, women.Until));
    }
}
