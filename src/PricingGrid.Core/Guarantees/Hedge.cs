using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// Control variates. The gains of a trading rule have a mean of zero, so any mix of them may be taken from the guarantee's payoff.
/// The mix is the one that leaves the least variance on a pilot, whose paths are its own, so that the estimate stays unbiased.
/// </summary>
internal static class Hedge
{
    private const int PilotGroups = 64;
    private const long PilotBlock = -1;

    // Keeps the fit defined where two rules gain alike, or one gains nothing.
    private const double Ridge = 1e-6;

    /// <summary>Payoffs with the same means as these, and less variance in the guarantee.</summary>
    public static Payoff[] Apply(Payoff[] payoffs, PathSampler sampler, long seed, CancellationToken cancellation)
    {
        var groups = new CoverValue[PilotGroups][];
        sampler.Start(seed, PilotBlock);
        for (int group = 0; group < groups.Length; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            sampler.NextGroup(payoffs, groups[group] = new CoverValue[payoffs.Length]);
        }

        return [.. payoffs.Select((payoff, i) => Hedged(payoff, Fit([.. groups.Select(group => group[i])])))];
    }

    private static Payoff Hedged(Payoff payoff, Lanes mix) =>
        paths =>
        {
            CoverValue value = payoff(paths);
            return value with { Guarantee = value.Guarantee - Vector512.Sum(mix * value.Gains) };
        };

    /// <summary>Least squares, with each rule's gains scaled to a length of 1.</summary>
    private static Lanes Fit(CoverValue[] samples)
    {
        Lanes lengths = Vector512.Sqrt(
            samples.Aggregate(Lanes.Zero, (squares, sample) => squares + sample.Gains * sample.Gains)
        );
        Lanes scale = Vector512.GreaterThan(lengths, Lanes.Zero) & (Lanes.One / lengths);
        double mean = samples.Average(sample => sample.Guarantee);
        Matrix<double> gains = CreateMatrix.Dense(samples.Length, Column.Width, (row, rule) =>
            samples[row].Gains[rule] * scale[rule]
        );
        Vector<double> losses = CreateVector.Dense(samples.Length, row => samples[row].Guarantee - mean);
        Matrix<double> products = CreateMatrix.Dense(Column.Width, Column.Width, (a, b) =>
            gains.Column(a) * gains.Column(b) + (a == b ? Ridge : 0)
        );
        return scale * Vector512.Create(products.Cholesky().Solve(losses * gains).ToArray());
    }
}
