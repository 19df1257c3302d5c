namespace PricingGrid.Core;

/// <summary>Counts ruins and keeps the largest losses. Its answers do not depend on the order in which the losses come.</summary>
internal sealed class LossTally(long paths, double confidence, double capital)
{
    // The standard error of a quantile is read from the losses this many standard deviations of its rank either side.
    private const double Deviations = 2;

    private readonly PriorityQueue<bool, double> largest = new();
    private readonly long kept = Kept(paths, confidence);
    private long ruins;

    public long Count { get; private set; }

    public (double Value, double StandardError) RuinProbability =>
        (double)ruins / paths is var share ? (share, Math.Sqrt(share * (1 - share) / paths)) : default;

    /// <summary>The number of losses that must be held in memory.</summary>
    public static long Kept(long paths, double confidence) => paths - Ranks(paths, confidence).Low + 1;

    public void Add(ReadOnlySpan<double> losses)
    {
        Count += losses.Length;
        foreach (double loss in losses)
        {
            ruins += loss > capital ? 1 : 0;
            if (largest.Count < kept)
                largest.Enqueue(default, loss);
            else
                largest.EnqueueDequeue(default, loss);
        }
    }

    /// <summary>The least loss that at least the confidence's share of the paths do not exceed.</summary>
    public (double Value, double StandardError) RequiredCapital()
    {
        (long low, long rank, long high) = Ranks(paths, confidence);
        double[] tail = [.. largest.UnorderedItems.Select(item => item.Priority)];
        Array.Sort(tail);
        return (
            tail[rank - low],
            (tail[high - low] - tail[0]) / (high - low) * Math.Sqrt(paths * confidence * (1 - confidence))
        );
    }

    private static (long Low, long Rank, long High) Ranks(long paths, double confidence)
    {
        long rank = Math.Max(1, (long)Math.Ceiling(paths * confidence * (1 - 1e-15))),
            reach = (long)Math.Ceiling(Deviations * Math.Sqrt(paths * confidence * (1 - confidence)));
        return (Math.Max(1, rank - reach), rank, Math.Min(paths, rank + reach));
    }
}
