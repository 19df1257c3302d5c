namespace PricingGrid.Core;

/// <summary>Where a percentile lies among simulated values in rising order. Ranks count from 1.</summary>
internal readonly struct PercentileRank
{
    // The standard error is read from the values this many standard deviations of the rank either side.
    private const double Deviations = 2;

    private readonly long rank;
    private readonly double rankDeviation;
    private readonly long lowRank;
    private readonly long highRank;

    public PercentileRank(long paths, double confidence)
    {
        // Rounding must not lift a whole rank to the next.
        rank = Math.Max(1, (long)Math.Ceiling(paths * confidence * (1 - 1e-15)));
        rankDeviation = Math.Sqrt(paths * confidence * (1 - confidence));

        long ranksEitherSide = (long)Math.Ceiling(Deviations * rankDeviation);
        lowRank = Math.Max(1, rank - ranksEitherSide);
        highRank = Math.Min(paths, rank + ranksEitherSide);
        TailLength = paths - lowRank + 1;
    }

    /// <summary>How many of the largest values are needed.</summary>
    public long TailLength { get; }

    /// <summary>The percentile and its standard error, from at least the <see cref="TailLength"/> largest values in rising order.</summary>
    public Estimate EstimateFrom(ReadOnlySpan<double> sorted)
    {
        ReadOnlySpan<double> tail = sorted[^(int)TailLength..];
        int ranksSpanned = (int)(highRank - lowRank);
        double valuePerRank = (tail[ranksSpanned] - tail[0]) / ranksSpanned;
        return new Estimate(tail[(int)(rank - lowRank)], valuePerRank * rankDeviation);
    }
}
