namespace PricingGrid.Core;

/// <summary>
/// The multi-state model of healthy, in care and dead, which has no recovery and so is solved by integrals alone.
/// In care the force of mortality is the healthy one × a multiplier + an extra force.
/// With E(t) the <see cref="CareExponent(double)"/>, 1 due at t if still alive is worth exp(E(s) − E(t)) to a life in care at s.
/// </summary>
internal sealed class CareModel
{
    private readonly SurvivalCurve insured;
    private readonly double extraForce;

    // Survival in care, apart from the extra force, is this life's survival raised to this power.
    private readonly SurvivalCurve lifeInCare;
    private readonly double survivalPower;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public CareModel(Life insured, Basis basis, CareRisk care)
    {
        this.insured = basis.Mortality.CurveFor(new InsuredLife(insured, nameof(insured)));
        extraForce = care.ExtraForce;
        Interest = basis.Interest;
        Incidence = new CareIncidence(care.Incidence, insured);

        lifeInCare = this.insured;
        survivalPower = care.MortalityMultiplier;
        if (this.insured is LawLifetime && survivalPower < 1)
        {
            // A small power would need the healthy survival where it has underflowed, so a law is scaled instead.
            lifeInCare = this.insured.Shocked(care.MortalityMultiplier);
            survivalPower = 1;
        }
    }

    /// <summary>Healthy survival if nobody entered care.</summary>
    public SurvivalCurve HealthySurvival => insured;

    public Interest Interest { get; }

    public CareIncidence Incidence { get; }

    /// <summary>The panels a year that follow the shape of mortality, however low its force.</summary>
    public double PanelsPerYear => lifeInCare.PanelsPerYear(0);

    public double NextMortalityKink(double time) => insured.NextKink(time);

    /// <summary>−ln of healthy survival if nobody entered care.</summary>
    public double HazardAt(double time) => -Math.Log(Survival(insured, Vector512.Create(time))[0]);

    /// <summary>Whether survival is about to be too small for a double, although its power may not be.</summary>
    public bool Underflows(double time) => Survival(lifeInCare, Vector512.Create(time))[0] < 1e-280;

    /// <summary>The value today of 1 due if healthy at each time, and of 1 due on entering care then, a year. The times lie between two kinks.</summary>
    public (Lanes Healthy, Lanes Entering) At(Lanes times)
    {
        Lanes alive = Survival(insured, times) * Exponent.Exp(-Interest.ExponentAt(times));
        (Lanes unclaimed, Lanes claims) = Incidence.At(times);
        return (alive * unclaimed, alive * claims);
    }

    public double HealthyAt(double time) => At(Vector512.Create(time)).Healthy[0];

    /// <summary>The integral from 0 of the forces of interest and of mortality in care; infinite once nobody lives.</summary>
    public Lanes CareExponent(Lanes times) =>
        Interest.ExponentAt(times) + extraForce * times - survivalPower * Vector512.Log(Survival(lifeInCare, times));

    public double CareExponent(double time) => CareExponent(Vector512.Create(time))[0];

    private static Lanes Survival(SurvivalCurve life, Lanes times) => Vector512.Max(life.At(times), Lanes.Zero);
}
