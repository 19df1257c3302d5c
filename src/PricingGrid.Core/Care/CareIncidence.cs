namespace PricingGrid.Core;

/// <summary>How one life enters care if it does not die first: a mortality whose "deaths" are claims. A table's last rate persists.</summary>
internal sealed class CareIncidence
{
    // An extended table ends a few years after this age, so from here on its last year is repeated.
    private const int RepeatedAge = 250;

    private readonly Mortality rates;
    private readonly Life life;

    // The time from which one year is repeated, and the chance of no claim in that year.
    private readonly double repeatsFrom = double.PositiveInfinity;
    private readonly double unclaimedEachYear;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public CareIncidence(Mortality incidence, Life insured)
    {
        rates = incidence is MortalityTable table ? table.Extended() : incidence;
        life = insured with { MortalityMultiplier = 1 };
        try
        {
            rates.Check(life, "care.incidence");
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException("care.incidence", refusal.Message);
        }

        double yearsToRepeat = RepeatedAge - life.Age;
        double unclaimed = rates is MortalityTable ? rates.Survival(life, yearsToRepeat) : 0;
        if (unclaimed > 0)
        {
            repeatsFrom = yearsToRepeat;
            unclaimedEachYear = rates.Survival(life, yearsToRepeat + 1) / unclaimed;
        }
    }

    public double PanelsPerYear(double from) => rates.PanelsPerYear(life, from);

    public double NextKink(double time) => Repeats(time) + rates.NextKink(life, time - Repeats(time));

    /// <summary>The chance of no claim by each time, and the density of claims there. The times lie between two kinks.</summary>
    public (Lanes Unclaimed, Lanes Claims) At(Lanes times)
    {
        double repeats = Repeats(times[0]);
        double weight = repeats == 0 ? 1 : Math.Pow(unclaimedEachYear, repeats);
        Lanes within = times - Vector512.Create(repeats);
        Lanes unclaimed = default;
        Lanes claims = default;
        rates.AddSurvival(life, weight, new Times(new(in within)), new(ref unclaimed));
        rates.AddSlope(life, Variable.Time, -weight, new Times(new(in within)), new(ref claims));
        return (unclaimed, claims);
    }

    /// <summary>How many whole years before this time are repeats.</summary>
    private double Repeats(double time) => time > repeatsFrom ? Math.Floor(time - repeatsFrom) : 0;
}
