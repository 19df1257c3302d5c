namespace PricingGrid.Core;

/// <summary>How one life enters care if it does not die first: a mortality whose "deaths" are claims. A table's last rate persists.</summary>
internal sealed class CareIncidence
{
    // An extended table ends a few years after this age, so from here on its last year is repeated.
    private const int RepeatedAge = 250;

    private readonly Mortality rates;
    private readonly Life life;
    private readonly double repeatsFrom = double.PositiveInfinity,
        keptEachYear;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public CareIncidence(Mortality incidence, Life insured)
    {
        (rates, life) = (
            incidence is MortalityTable table ? table.Extended() : incidence,
            insured with
            {
                MortalityMultiplier = 1,
            }
        );
        rates.Check(life, "care.incidence");
        if (rates is MortalityTable && rates.Survival(life, RepeatedAge - life.Age) is > 0 and var kept)
            (repeatsFrom, keptEachYear) = (
                RepeatedAge - life.Age,
                rates.Survival(life, RepeatedAge - life.Age + 1) / kept
            );
    }

    public double PanelsPerYear(double from) => rates.PanelsPerYear(life, from);

    public double NextKink(double time) => Repeats(time) + rates.NextKink(life, time - Repeats(time));

    /// <summary>The chance of no claim by each time, and the density of claims there. The times lie between two kinks.</summary>
    public (Lanes Unclaimed, Lanes Claims) At(Lanes times)
    {
        double repeats = Repeats(times[0]),
            weight = repeats == 0 ? 1 : Math.Pow(keptEachYear, repeats);
        Lanes within = times - Vector512.Create(repeats),
            unclaimed = default,
            claims = default;
        rates.AddSurvival(life, weight, new Times(new(in within)), new(ref unclaimed));
        rates.AddSlope(life, Variable.Time, -weight, new Times(new(in within)), new(ref claims));
        return (unclaimed, claims);
    }

    private double Repeats(double time) => time > repeatsFrom ? Math.Floor(time - repeatsFrom) : 0;
}
