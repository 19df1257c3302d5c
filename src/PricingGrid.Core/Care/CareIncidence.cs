namespace PricingGrid.Core;

/// <summary>How one life enters care if it does not die first: a mortality whose "deaths" are claims. A table's last rate persists.</summary>
internal sealed class CareIncidence
{
    // An extended table ends a few years after this age, so from here on its last year is repeated.
    private const int RepeatedAge = 250;

    private readonly SurvivalCurve unclaimedCurve;

    // The time from which one year is repeated, and the chance of no claim in that year.
    private readonly double repeatsFrom = double.PositiveInfinity;
    private readonly double unclaimedEachYear;

    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public CareIncidence(Mortality incidence, Life insured)
    {
        // The life's multiplier and class belong to its mortality, and not to its claims.
        Life life = insured with { MortalityMultiplier = 1, MortalityClass = null };
        try
        {
            unclaimedCurve = incidence.Extended().CurveFor(new InsuredLife(life));
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException("care.Incidence", refusal.Message);
        }

        // Only a table has kinks, and an end.
        bool isTable = double.IsFinite(unclaimedCurve.NextKink(0));
        double yearsToRepeat = RepeatedAge - life.Age;
        double unclaimed = isTable ? unclaimedCurve.At(yearsToRepeat) : 0;
        if (unclaimed > 0)
        {
            repeatsFrom = yearsToRepeat;
            unclaimedEachYear = unclaimedCurve.At(yearsToRepeat + 1) / unclaimed;
        }
    }

    public double PanelsPerYear(double from) => unclaimedCurve.PanelsPerYear(from);

    public double NextKink(double time) => Repeats(time) + unclaimedCurve.NextKink(time - Repeats(time));

    /// <summary>The chance of no claim by each time, and the density of claims there. The times lie between two kinks.</summary>
    public (Lanes Unclaimed, Lanes Claims) At(Lanes times)
    {
        double repeats = Repeats(times[0]);
        double weight = repeats == 0 ? 1 : Math.Pow(unclaimedEachYear, repeats);
        Lanes within = times - Vector512.Create(repeats);
        Lanes unclaimed = default;
        Lanes claims = default;
        unclaimedCurve.Add(weight, new Times(new(in within)), new(ref unclaimed));
        unclaimedCurve.AddSlope(Variable.Time, -weight, new Times(new(in within)), new(ref claims));
        return (unclaimed, claims);
    }

    /// <summary>How many whole years before this time are repeats.</summary>
    private double Repeats(double time) => time > repeatsFrom ? Math.Floor(time - repeatsFrom) : 0;
}
