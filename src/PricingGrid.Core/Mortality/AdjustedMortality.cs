namespace PricingGrid.Core;

/// <summary>A mortality that is scaled, or read at another age.</summary>
internal sealed class AdjustedMortality(Mortality unadjusted, double multiplier, int ageOffset) : Mortality
{
    internal override bool IsMadeOfTables => unadjusted.IsMadeOfTables;

    internal override Gompertz? MainLaw => unadjusted.MainLaw;

    internal override Mortality WithMainLaw(Gompertz law) =>
        new AdjustedMortality(unadjusted.WithMainLaw(law), multiplier, ageOffset);

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null) =>
        unadjusted.CurveFor(Adjusted(life), spare);

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life) =>
        unadjusted.TimeWithRatesFor(Adjusted(life));

    internal override Mortality Extended() => new AdjustedMortality(unadjusted.Extended(), multiplier, ageOffset);

    private InsuredLife Adjusted(in InsuredLife life) =>
        life with
        {
            Factor = life.Factor * multiplier,
            AgeOffset = life.AgeOffset + ageOffset,
        };
}
