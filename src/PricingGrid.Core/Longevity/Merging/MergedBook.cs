using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// The contracts of a book whose weights can be added up before the paths are run. A value is linear in each life's
/// survival, so lives with the same table and whole age need only the sum of their weights, and couples need one for each
/// pair of those. What it holds depends only on which contracts it was given, and not on their order.
/// </summary>
internal sealed class MergedBook(LongevityModel model)
{
    private readonly Dictionary<CohortKey, MergedCohort?> cohorts = [];
    private readonly Dictionary<(CohortKey First, CohortKey? Second), MergedWeights> groups = [];
    private readonly ExactSums certain = new();
    private readonly Column scratch = new();

    /// <summary>Takes a contract if all its lives are ordinary ones, and its payments depend on both only at the same times.</summary>
    public bool TryAdd(ValueForm form, ResolvedContract contract)
    {
        if (LifeOf(contract.Annuitant) is not { } annuitant)
            return false;

        if (contract.Partner is not null)
        {
            if (LifeOf(contract.Partner) is not { } partner)
                return false;

            // A man with a wife and a woman with a husband are one pair of cohorts.
            bool swaps = partner.Cohort.Key.Precedes(annuitant.Cohort.Key);
            if (form.NearDiagonal(swaps) is not { } joint)
                return false;

            (MergedLife first, MergedLife second) = swaps ? (partner, annuitant) : (annuitant, partner);
            GroupOf(first.Cohort, second.Cohort)
                .Add(new ContractWeights(joint, first.Elapsed, second.Elapsed), scratch);
            AddAlone(partner, form.PartnerAlone);
        }

        AddAlone(annuitant, form.AnnuitantAlone);
        certain.Add([form.Constant]);
        return true;
    }

    public void Add(MergedBook other)
    {
        certain.Add(other.certain);
        foreach (((CohortKey first, CohortKey? second), MergedWeights weights) in other.groups)
            GroupOf(CohortOf(first)!, second is { } key ? CohortOf(key) : null).Add(weights, scratch);
    }

    /// <summary>Adds the contracts' value on each path to the sums. The batch must be empty, and is left so.</summary>
    public void SimulateInto(ExactPathSums sums, ContractBatch batch, CancellationToken cancellation)
    {
        sums.AddToEveryPath(certain.ToArray(1)[0]);
        foreach (MergedWeights group in groups.Values)
        {
            group.AddTo(batch);
            if (batch.IsFull)
                batch.SimulateInto(sums, cancellation);
        }

        batch.SimulateInto(sums, cancellation);
    }

    private void AddAlone(MergedLife life, double[] weights) =>
        GroupOf(life.Cohort, second: null).Add(new ContractWeights(weights, life.Elapsed), scratch);

    private MergedLife? LifeOf(SurvivalCurve life) =>
        OrdinaryLife.TableOf(life) is { } table && CohortOf(table.Cohort) is { } cohort
            ? new MergedLife(cohort, table.Elapsed)
            : null;

    private MergedCohort? CohortOf(CohortKey key)
    {
        if (!cohorts.TryGetValue(key, out MergedCohort? cohort))
            cohorts[key] = cohort = FirstYearSeries.Of(key, model) is { } series ? new MergedCohort(key, series) : null;
        return cohort;
    }

    private MergedWeights GroupOf(MergedCohort first, MergedCohort? second) =>
        CollectionsMarshal.GetValueRefOrAddDefault(groups, (first.Key, second?.Key), out _) ??= new(first, second);

    private readonly record struct MergedLife(MergedCohort Cohort, double Elapsed);
}
