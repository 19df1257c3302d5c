using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace PricingGrid.Core;

/// <summary>
/// The fee at which the insurer's margin, fees less guarantee, is zero. The margin is the premium less all that the policyholder
/// and the heirs receive, so it rises with the fee, from at most zero.
/// </summary>
internal static class FairFee
{
    // A fee that takes the whole fund at once.
    private const double Confiscatory = 1e12;

    private const double Rounding = 1e-12;

    // Trial fees stay apart even where the pilot saw no claim at all.
    private const double LeastSpacing = 1e-5;

    private static readonly double Highest = GuaranteeLimits.Fee.Max;

    // In standard errors of the pilot's fair fee.
    private static readonly double[] Offsets = [-9, -3, -1, 0, 1, 3, 9];

    public static int MostTrials => Offsets.Length + 2;

    /// <summary>The root of a margin that is known exactly, or null if no accepted fee is enough.</summary>
    public static double? Solve(Func<double, double> margin) =>
        CanBePaid(margin) ? Root(margin, accuracy: 1e-15)
        : margin(0) > -Rounding ? 0
        : null;

    /// <summary>
    /// The fees at which one pass over all paths must find the margin: close around the root of a small pilot, and the ends of the range.
    /// None if no fee can be enough.
    /// </summary>
    /// <param name="pilot">The margin on a few paths.</param>
    /// <param name="steady">The margin on a fund with no volatility, which is exact once the fund is empty.</param>
    public static double[] Trials(Func<double, Measured> pilot, Func<double, double> steady)
    {
        if (!CanBePaid(steady))
            return [];

        double centre = Root(fee => pilot(fee).Value, accuracy: 1e-8) ?? Highest,
            step = LeastSpacing + centre / 100;
        Measured margin = pilot(centre);
        double slope = (pilot(centre + step).Value - margin.Value) / step;
        double spacing = Math.Clamp(
            slope > 0 ? margin.StandardError / slope : Highest,
            LeastSpacing,
            LeastSpacing + centre / 4
        );
        return
        [
            0,
            .. Offsets.Select(offset => centre + offset * spacing).Where(fee => fee > 0 && fee < Highest),
            Highest,
        ];
    }

    /// <summary>The root of the margins at the trial fees. Its error is theirs over their slope.</summary>
    public static Measured? Interpolate(double[] fees, Measured[] margins)
    {
        if (fees.Length == 0)
            return null;

        var curve = CubicSpline.InterpolatePchipSorted(fees, [.. margins.Select(margin => margin.Value)]);
        if (Root(curve.Interpolate, accuracy: 1e-15) is not { } fee)
            return null;

        double error = LinearSpline
            .InterpolateSorted(fees, [.. margins.Select(margin => margin.StandardError)])
            .Interpolate(fee);
        return new Measured(fee, error > 0 ? Math.Min(error / Math.Abs(curve.Differentiate(fee)), Highest) : 0);
    }

    /// <summary>
    /// Whether what is guaranteed on an empty fund is worth less than the premium. Where it is worth just that,
    /// as a return of premium at zero interest, the margin tends to zero from below, and rounding or sampling would find a false root.
    /// </summary>
    private static bool CanBePaid(Func<double, double> margin) => margin(Confiscatory) > Rounding;

    private static double? Root(Func<double, double> margin, double accuracy) =>
        margin(0) >= 0 ? 0
        : margin(Highest) < 0 ? null
        : Brent.TryFindRoot(margin, 0, Highest, accuracy, maxIterations: 100, out double root) ? root
        : Bisection.Edge(fee => margin(fee) < 0, 0, Highest, accuracy);
}
