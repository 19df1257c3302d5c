namespace PricingGrid.Core;

/// <summary>What to simulate for a book's <see cref="LongevityRisk"/>.</summary>
/// <param name="Model">How far mortality may stray from the basis.</param>
public sealed record LongevitySimulation(LongevityModel Model)
{
    internal const int DefaultPaths = 10_000;

    /// <summary>The level of the percentile: a fraction, 0.001 to 0.999999.</summary>
    public double Confidence
    {
        get;
        init => field = Limits.Confidence.Check(value);
    } = 0.995;

    /// <summary>The number of paths, 2 to 1,000,000. More paths begin with the same ones.</summary>
    public int Paths
    {
        get;
        init => field = (int)PathRange.Check(value);
    } = DefaultPaths;

    /// <summary>Chooses the paths. The same seed gives the same digits.</summary>
    public long Seed { get; init; }

    internal static AcceptedRange PathRange => new(2, 1_000_000);
}

/// <summary>A book's value over the simulated paths of mortality: money.</summary>
/// <param name="Mean">The mean over all paths.</param>
/// <param name="Percentile">The least value that is not exceeded with the confidence.</param>
/// <param name="TailMean">The mean beyond that percentile.</param>
public sealed record LongevityEstimates(Estimate Mean, Estimate Percentile, Estimate TailMean)
{
    // The standard error of a percentile is read from the values this many standard deviations of its rank either side.
    private const double Deviations = 2;

    internal static LongevityEstimates Of(IEnumerable<double> pathValues, double confidence)
    {
        double[] sorted = [.. pathValues.Order()];
        Estimate percentile = PercentileOf(sorted, confidence);

        // The mean of the worst (1 − confidence) of the paths, where the path at the percentile counts in part.
        // To first order an error in the percentile does not move it, so its standard error is that of the excess alone.
        double[] excesses = Array.ConvertAll(sorted, value => Math.Max(0, value - percentile.Value));
        Estimate excess = MeanOf(excesses).Times(1 / (1 - confidence));
        return new LongevityEstimates(
            MeanOf(sorted),
            percentile,
            excess with
            {
                Value = percentile.Value + excess.Value,
            }
        );
    }

    private static Estimate MeanOf(double[] values)
    {
        double mean = values[0] + values.Average(value => value - values[0]);
        double variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return new Estimate(mean, Math.Sqrt(variance / values.Length));
    }

    private static Estimate PercentileOf(double[] sorted, double confidence)
    {
        int paths = sorted.Length;
        int rank = Math.Max(1, (int)Math.Ceiling(paths * confidence * (1 - 1e-15)));
        double rankDeviation = Math.Sqrt(paths * confidence * (1 - confidence));
        int ranksEitherSide = (int)Math.Ceiling(Deviations * rankDeviation);
        int lowRank = Math.Max(1, rank - ranksEitherSide);
        int highRank = Math.Min(paths, rank + ranksEitherSide);
        double valuePerRank = (sorted[highRank - 1] - sorted[lowRank - 1]) / (highRank - lowRank);
        return new Estimate(sorted[rank - 1], valuePerRank * rankDeviation);
    }
}
