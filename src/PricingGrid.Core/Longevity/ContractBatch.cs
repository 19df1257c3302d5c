namespace PricingGrid.Core;

/// <summary>
/// Contracts that wait to be simulated together, so that each cohort's survival is found once for all of them.
/// A contract's value on a path does not depend on what else is in its batch.
/// </summary>
internal sealed class ContractBatch(LongevitySimulation simulation)
{
    // These keep a batch's memory to some tens of megabytes.
    private const int MaxCoefficients = 2_000_000;
    private const int MaxCohortFigures = 40_000;

    // A batch that is not yet full has room for all the terms of one set of merged weights.
    private const int MaxMembers = PathSubtotal.MaxTerms - FirstYearSeries.MaxTerms * FirstYearSeries.MaxTerms;

    // A contract is valued on this many sets of 16 paths while its coefficients are in the processor's cache.
    private const int SetsAtOnce = 4;

    private readonly List<Member> members = [];
    private readonly RandomWalks walks = new();
    private readonly Column cohortFigures = new();
    private readonly Column annuitantScratch = new();
    private readonly Column partnerScratch = new();
    private int coefficients;

    public Cohorts Cohorts { get; } = new(simulation.Model);

    public bool IsFull =>
        members.Count >= MaxMembers || coefficients >= MaxCoefficients || Cohorts.Length >= MaxCohortFigures;

    public void Add(ValueForm form, LifeOnPaths annuitant, LifeOnPaths? partner)
    {
        members.Add(new Member(form, annuitant, partner));
        coefficients += form.Coefficients;
    }

    /// <summary>Adds each contract's value on each path to the sums, and empties the batch.</summary>
    public void SimulateInto(ExactPathSums sums, CancellationToken cancellation)
    {
        if (members.Count == 0)
            return;

        Member[] byCohort =
        [
            .. members.OrderBy(member => member.Annuitant.FirstCohort).ThenBy(member => member.Partner?.FirstCohort),
        ];
        for (int firstPath = 0; firstPath < simulation.Paths; firstPath += SetsAtOnce * PathLanes.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            SimulateSets(byCohort, firstPath, sums);
        }

        members.Clear();
        Cohorts.Clear();
        coefficients = 0;
    }

    private void SimulateSets(Member[] byCohort, int firstPath, ExactPathSums sums)
    {
        int pathsLeft = simulation.Paths - firstPath;
        int sets = Math.Min(SetsAtOnce, (pathsLeft + PathLanes.Count - 1) / PathLanes.Count);
        int length = Cohorts.Length;
        Span<PathLanes> figures = PathLanes.In(cohortFigures, SetsAtOnce * length);
        for (int set = 0; set < sets; set++)
        {
            walks.Draw(simulation.Seed, firstPath + set * PathLanes.Count, Cohorts.YearsOfWalks);
            Cohorts.Simulate(walks, figures.Slice(set * length, length));
        }

        Span<PathSubtotal> subtotals = stackalloc PathSubtotal[SetsAtOnce];
        foreach (Member member in byCohort)
        {
            for (int set = 0; set < sets; set++)
                subtotals[set].Add(ValueOf(member, figures.Slice(set * length, length)));
        }

        for (int set = 0; set < sets; set++)
            sums.Add(firstPath + set * PathLanes.Count, subtotals[set]);
    }

    private PathLanes ValueOf(Member member, ReadOnlySpan<PathLanes> figures)
    {
        SurvivalAtKnots annuitant = member.Annuitant.Simulate(figures, annuitantScratch);
        return member.Partner is { } partner
            ? member.Form.ValueOn(annuitant, partner.Simulate(figures, partnerScratch))
            : member.Form.ValueOn(annuitant);
    }

    private sealed record Member(ValueForm Form, LifeOnPaths Annuitant, LifeOnPaths? Partner);
}
