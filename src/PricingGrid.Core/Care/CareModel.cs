namespace PricingGrid.Core;

/// <summary>
/// Three states: healthy, in care and dead, with no recovery. In care the force of mortality is the healthy one × a multiplier + an extra force.
/// With E(t) the <see cref="CareExponent(double)"/>, 1 due at t if still alive is worth exp(E(s) − E(t)) to a life in care at s.
/// </summary>
internal sealed class CareModel
{
    private readonly Life insured,
        inCare;
    private readonly Mortality mortality;
    private readonly double power,
        extraForce;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public CareModel(Life insured, Basis basis, Mortality incidence, double mortalityMultiplier, double extraForce)
    {
        basis.Mortality.Check(insured, "contract.annuitant");
        (this.insured, mortality, Interest, this.extraForce) = (insured, basis.Mortality, basis.Interest, extraForce);
        Incidence = new CareIncidence(incidence, insured);

        // Survival in care is a power of the healthy one. A small power would need it where it has underflowed, so a law is scaled instead.
        (inCare, power) =
            mortality is MortalityLaw && mortalityMultiplier < 1
                ? (
                    insured with
                    {
                        MortalityMultiplier = Math.Max(
                            double.Epsilon,
                            insured.MortalityMultiplier * mortalityMultiplier
                        ),
                    },
                    1
                )
                : (insured, mortalityMultiplier);
    }

    public Interest Interest { get; }

    public CareIncidence Incidence { get; }

    /// <summary>The panels a year that follow the shape of mortality, however low its force.</summary>
    public double PanelsPerYear => mortality.PanelsPerYear(inCare, 0);

    public double NextMortalityKink(double time) => mortality.NextKink(insured, time);

    /// <summary>−ln of healthy survival if nobody entered care.</summary>
    public double HazardAt(double time) => -Math.Log(Survival(insured, Vector512.Create(time))[0]);

    /// <summary>Whether survival is about to be too small for a double, although its power may not be.</summary>
    public bool Underflows(double time) => Survival(inCare, Vector512.Create(time))[0] < 1e-280;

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
        Interest.ExponentAt(times) + extraForce * times - power * Vector512.Log(Survival(inCare, times));

    public double CareExponent(double time) => CareExponent(Vector512.Create(time))[0];

    private Lanes Survival(Life life, Lanes times)
    {
        Lanes survival = default;
        mortality.Survive(life, new Times(new(in times)), new(ref survival));
        return Vector512.Max(survival, Lanes.Zero);
    }
}
