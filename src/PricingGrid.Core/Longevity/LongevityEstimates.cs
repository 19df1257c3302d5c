namespace PricingGrid.Core;

/// <summary>A book's value over the simulated paths of mortality: money.</summary>
/// <param name="Mean">The mean over all paths.</param>
/// <param name="Percentile">The least value that is not exceeded with the confidence.</param>
/// <param name="TailMean">The mean beyond that percentile.</param>
public sealed record LongevityEstimates(Estimate Mean, Estimate Percentile, Estimate TailMean)
{
    internal static LongevityEstimates Of(IEnumerable<double> pathValues, double confidence)
    {
        double[] sorted = [.. pathValues.Order()];
        Estimate percentile = new PercentileRank(sorted.Length, confidence).EstimateFrom(sorted);

        // The mean of the worst (1 − confidence) of the paths, where the path at the percentile counts in part.
        // To first order an error in the percentile does not move it, so its standard error is that of the excess alone.
        double[] excesses = Array.ConvertAll(sorted, value => Math.Max(0, value - percentile.Value));
        Estimate excess = MeanOf(excesses).Times(1 / (1 - confidence));
        var tailMean = new Estimate(percentile.Value + excess.Value, excess.StandardError);
        return new LongevityEstimates(MeanOf(sorted), percentile, tailMean);
    }

    private static Estimate MeanOf(double[] values)
    {
        double mean = values[0] + values.Average(value => value - values[0]);
        double variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return new Estimate(mean, Math.Sqrt(variance / values.Length));
    }
}
