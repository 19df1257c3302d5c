namespace PricingGrid.Core;

/// <summary>Counts a pool's ruins and keeps its largest losses. Its answers do not depend on the order in which the losses come.</summary>
internal sealed class LossTally
{
    // The losses beyond the confidence are held in memory, at 16 bytes each.
    private const long MaxKept = 10_000_000;

    private readonly PriorityQueue<bool, double> largest = new();
    private readonly long paths;
    private readonly double ruinousLoss;
    private readonly PercentileRank percentile;

    private long ruins;
    private long count;

    /// <param name="pool">The paths, the confidence and the capital.</param>
    /// <param name="rounding">A loss must exceed the capital by more than this money to be a ruin.</param>
    public LossTally(Pool pool, double rounding)
    {
        paths = pool.Paths;
        ruinousLoss = pool.Capital + rounding;
        percentile = new PercentileRank(paths, pool.Confidence);
        if (percentile.TailLength > MaxKept)
            throw new RefusalException(
                nameof(Pool.Paths),
                $"At most {MaxKept:N0} of them may lie beyond the confidence; ask for fewer, or for a higher confidence."
            );
    }

    public void Add(ReadOnlySpan<double> losses)
    {
        count += losses.Length;
        foreach (double loss in losses)
        {
            if (loss > ruinousLoss)
                ruins++;
            if (largest.Count < percentile.TailLength)
                largest.Enqueue(default, loss);
            else
                largest.EnqueueDequeue(default, loss);
        }
    }

    /// <summary>The answer, once every path's loss has been added.</summary>
    public PoolRisk Risk()
    {
        if (count != paths)
            throw new InvalidOperationException($"The tally holds {count} of {paths} paths.");

        double[] tail = [.. largest.UnorderedItems.Select(item => item.Priority)];
        Array.Sort(tail);
        double ruinShare = (double)ruins / paths;
        return new PoolRisk
        {
            RuinProbability = new Estimate(ruinShare, Math.Sqrt(ruinShare * (1 - ruinShare) / paths)),
            RequiredCapital = percentile.EstimateFrom(tail),
        };
    }
}
