namespace PricingGrid.Core;

/// <summary>A force of mortality that is a constant plus an exponential in age. A law has no last age.</summary>
public abstract class MortalityLaw : Mortality
{
    // The force at age x is constantForce + growth × exp(growth × (x − modalAge)).
    private readonly double constantForce;
    private readonly double growth;
    private readonly double modalAge;

    private protected MortalityLaw(double constantForce, double growth, double modalAge)
    {
        this.constantForce = constantForce;
        this.growth = growth;
        this.modalAge = modalAge;
    }

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null)
    {
        MortalityByClass.RefuseAnyClass(life);
        return (spare as LawLifetime ?? new LawLifetime()).Set(life, constantForce, growth, modalAge);
    }
}
