using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// The gains of a trading rule have a mean of zero, so any mix of them may be taken from the guarantee's payoff.
/// The mix is the one that leaves the least variance on a pilot, whose paths are its own, so that the estimate stays unbiased.
/// </summary>
internal static class ControlVariates
{
    public const int PilotPaths = 4096;

    private const long PilotBlock = -1;

    // Keeps the regression defined where two rules gain alike, or one gains nothing.
    private const double Ridge = 1e-6;

    /// <summary>Payoffs with the same means as these, and less variance in the guarantee.</summary>
    public static Payoff[] Apply(Payoff[] payoffs, PathSampler sampler, long seed, CancellationToken cancellation)
    {
        var groups = new RiderValue[PilotPaths / PathSampler.GroupPaths][];
        sampler.Start(seed, PilotBlock);
        for (int group = 0; group < groups.Length; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            groups[group] = new RiderValue[payoffs.Length];
            sampler.NextGroup(payoffs, groups[group]);
        }

        var controlled = new Payoff[payoffs.Length];
        foreach ((int i, Payoff payoff) in payoffs.Index())
        {
            Lanes coefficients = Regress(Array.ConvertAll(groups, means => means[i]));
            controlled[i] = LessControls(payoff, coefficients);
        }

        return controlled;
    }

    private static Payoff LessControls(Payoff payoff, Lanes coefficients) =>
        paths =>
        {
            RiderValue value = payoff(paths);
            return value with { Guarantee = value.Guarantee - Vector512.Sum(coefficients * value.Controls) };
        };

    /// <summary>Least squares of the guarantee on the controls, each of which is first scaled to a length of 1.</summary>
    private static Lanes Regress(RiderValue[] samples)
    {
        Lanes squares = default;
        foreach (RiderValue sample in samples)
            squares += sample.Controls * sample.Controls;
        Lanes lengths = Vector512.Sqrt(squares);
        Lanes scale = Vector512.GreaterThan(lengths, Lanes.Zero) & (Lanes.One / lengths);

        double mean = samples.Average(sample => sample.Guarantee);
        Vector<double> deviations = CreateVector.Dense(samples.Length, row => samples[row].Guarantee - mean);
        Matrix<double> controls = CreateMatrix.Dense(samples.Length, Column.Width, (row, control) =>
            samples[row].Controls[control] * scale[control]
        );
        Matrix<double> normalEquations = CreateMatrix.Dense(Column.Width, Column.Width, (a, b) =>
            controls.Column(a) * controls.Column(b) + (a == b ? Ridge : 0)
        );
        Vector<double> coefficients = normalEquations.Cholesky().Solve(deviations * controls);
        return scale * Vector512.Create(coefficients.ToArray());
    }
}
