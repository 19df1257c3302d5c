namespace PricingGrid.Core;

/// <summary>The part of one contract's <see cref="ValueForm"/> that depends on one life alone, or on both.</summary>
/// <param name="Weights">For one life, a weight for each birthday; for two, <see cref="ValueForm.NearDiagonal"/>.</param>
/// <param name="FirstElapsed">The part of its year of age that the first life has survived.</param>
/// <param name="SecondElapsed">The same for any second life.</param>
internal readonly record struct ContractWeights(double[] Weights, double FirstElapsed, double SecondElapsed = 0);

/// <summary>A cohort whose lives can be merged.</summary>
internal sealed record MergedCohort(CohortKey Key, FirstYearSeries Series);

/// <summary>
/// The weights of all the lives in one cohort, or of all the couples in a pair of cohorts. They are added up exactly for each
/// term of the <see cref="FirstYearSeries"/>, and a path then costs as much as one contract for each term.
/// While there are no more contracts than terms, they are kept as they are.
/// </summary>
internal sealed class MergedWeights
{
    private readonly MergedCohort first;
    private readonly MergedCohort? second;
    private readonly List<(int First, int Second)> terms = [];
    private readonly List<ContractWeights> unmerged = [];

    // Weight by weight, and within that term by term, so that contracts of any length line up.
    private ExactSums? sums;

    public MergedWeights(MergedCohort first, MergedCohort? second)
    {
        this.first = first;
        this.second = second;
        for (int ofFirst = 0; ofFirst < first.Series.Terms; ofFirst++)
        {
            for (int ofSecond = 0; ofSecond < (second?.Series.Terms ?? 1); ofSecond++)
            {
                if (first.Series.Matters(ofFirst, second?.Series, ofSecond))
                    terms.Add((ofFirst, ofSecond));
            }
        }
    }

    public void Add(ContractWeights contract, Column scratch)
    {
        if (sums is null && unmerged.Count < terms.Count)
            unmerged.Add(contract);
        else
            AddToSums(contract, Sums(scratch), scratch);
    }

    public void Add(MergedWeights other, Column scratch)
    {
        if (other.sums is not null)
            Sums(scratch).Add(other.sums);
        foreach (ContractWeights contract in other.unmerged)
            Add(contract, scratch);
    }

    /// <summary>Puts forms into a batch whose values add up to that of all these contracts.</summary>
    public void AddTo(ContractBatch batch)
    {
        foreach (ContractWeights contract in unmerged)
        {
            batch.Add(
                FormOf(contract.Weights),
                new OrdinaryLife(batch.Cohorts.Of(first.Key), contract.FirstElapsed),
                second is null ? null : new OrdinaryLife(batch.Cohorts.Of(second.Key), contract.SecondElapsed)
            );
        }

        if (sums is null)
            return;

        double[] totals = sums.ToArray(sums.Length);
        for (int term = 0; term < terms.Count; term++)
        {
            double[] weights = new double[totals.Length / terms.Count];
            for (int i = 0; i < weights.Length; i++)
                weights[i] = totals[i * terms.Count + term];
            batch.Add(
                FormOf(weights),
                new SeriesTerm(batch.Cohorts.Of(first.Key), terms[term].First),
                second is null ? null : new SeriesTerm(batch.Cohorts.Of(second.Key), terms[term].Second)
            );
        }
    }

    private ValueForm FormOf(double[] weights) =>
        second is null ? ValueForm.OfOneLife(weights) : ValueForm.OfNearDiagonal(weights);

    /// <summary>The sums, which take in the contracts that were kept as they were.</summary>
    private ExactSums Sums(Column scratch)
    {
        sums ??= new ExactSums();
        foreach (ContractWeights contract in unmerged)
            AddToSums(contract, sums, scratch);
        unmerged.Clear();
        return sums;
    }

    private void AddToSums(ContractWeights contract, ExactSums totals, Column scratch)
    {
        Span<double> ofFirst = stackalloc double[FirstYearSeries.MaxTerms];
        Span<double> ofSecond = stackalloc double[FirstYearSeries.MaxTerms];
        ofSecond[0] = 1;
        first.Series.WriteForLife(contract.FirstElapsed, ofFirst);
        second?.Series.WriteForLife(contract.SecondElapsed, ofSecond);

        double[] weights = contract.Weights;
        int stride = terms.Count;
        int length = weights.Length * stride;
        Span<double> products = scratch.Resize(Column.VectorsFor(length)).AsValues()[..length];
        for (int term = 0; term < stride; term++)
        {
            double factor = ofFirst[terms[term].First] * ofSecond[terms[term].Second];
            for (int i = 0; i < weights.Length; i++)
                products[i * stride + term] = factor * weights[i];
        }

        totals.Add(products);
    }
}
