namespace PricingGrid.Core;

/// <summary>The cohorts of a batch of contracts, whose figures on 16 paths lie end to end in one span.</summary>
internal sealed class Cohorts(LongevityModel model)
{
    private readonly Dictionary<CohortKey, Cohort> byKey = [];

    public int Count => byKey.Count;

    /// <summary>The number of figures of all the cohorts.</summary>
    public int Length { get; private set; }

    public int YearsOfWalks { get; private set; }

    public Cohort Of(CohortKey key)
    {
        if (byKey.TryGetValue(key, out Cohort? known))
            return known;

        var cohort = new Cohort(key, model, Count, offset: Length);
        byKey.Add(key, cohort);
        Length += cohort.Length;
        YearsOfWalks = Math.Max(YearsOfWalks, cohort.YearsOfWalks);
        return cohort;
    }

    public void Simulate(RandomWalks walks, Span<PathLanes> figures)
    {
        foreach (Cohort cohort in byKey.Values)
            cohort.Simulate(walks, figures);
    }

    public void Clear()
    {
        byKey.Clear();
        Length = 0;
        YearsOfWalks = 0;
    }
}
