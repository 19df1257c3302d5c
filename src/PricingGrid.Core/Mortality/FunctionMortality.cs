namespace PricingGrid.Core;

/// <summary>A user's own law, of which only the chance of reaching each age is known.</summary>
internal sealed class FunctionMortality(Func<double, double> survivalToAge) : Mortality
{
    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null)
    {
        MortalityByClass.RefuseAnyClass(life);
        double age = life.Age + life.From;
        if (!(survivalToAge(age) > 0))
            throw life.Refusal(nameof(Life.Age), $"By the survival function, nobody reaches age {age:G9}.");
        return new FunctionLifetime(survivalToAge, life);
    }
}
