using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace PricingGrid.Core;

/// <summary>
/// Finds the least fee at which the insurer's margin, fees less guarantee, is zero. The margin is the money paid in
/// less all that the policyholder and the heirs receive, so it rises with the fee, unless
/// <see cref="RiderModel.MarginMayFall"/>.
/// </summary>
internal static class FairFeeSearch
{
    /// <summary>The seven around the pilot's root, and the two ends.</summary>
    public const int MaxTrialFees = 9;

    /// <summary>About how many fees the pilot values on its way to a root.</summary>
    public const int TypicalPilotFees = 20;

    // A fee that takes the whole fund at once.
    private const double Confiscatory = 1e12;

    private const double Rounding = 1e-12;

    // Trial fees stay apart even where the pilot saw no claim at all.
    private const double MinSpacing = 1e-5;

    // A margin that may fall again is tried at fees that rise from the first by this factor.
    private const double FirstRung = 0.005;
    private const double RungFactor = 1.25;

    private static readonly double MaxFee = GuaranteeLimits.Fee.Max;

    // In standard errors of the pilot's fair fee.
    private static readonly double[] TrialOffsets = [-9, -3, -1, 0, 1, 3, 9];

    /// <summary>The root of a margin that is known exactly, or null if no accepted fee is enough.</summary>
    public static double? Solve(Func<double, double> margin, bool marginMayFall)
    {
        if (UpperBracket(margin, margin, marginMayFall) is { } upper)
            return Root(margin, upper, accuracy: 1e-15);
        return margin(0) > -Rounding ? 0 : null;
    }

    /// <summary>
    /// The fees at which one pass over all paths must find the margin: close around the root of a small pilot, and the
    /// ends of the range. None if no fee can be enough.
    /// </summary>
    /// <param name="pilotMargin">The margin on a few paths.</param>
    /// <param name="steadyMargin">The margin on a fund with no volatility, which is exact once the fund is empty.</param>
    /// <param name="marginMayFall">See <see cref="RiderModel.MarginMayFall"/>.</param>
    public static double[] TrialFees(
        Func<double, Estimate> pilotMargin,
        Func<double, double> steadyMargin,
        bool marginMayFall
    )
    {
        double MeanMargin(double fee) => pilotMargin(fee).Value;
        if (UpperBracket(MeanMargin, steadyMargin, marginMayFall) is not { } upper)
            return [];

        double centre = Root(MeanMargin, upper, accuracy: 1e-8) ?? MaxFee;
        Estimate margin = pilotMargin(centre);
        double step = MinSpacing + centre / 100;
        double slope = (MeanMargin(centre + step) - margin.Value) / step;
        double feeError = slope > 0 ? margin.StandardError / slope : MaxFee;
        double spacing = Math.Clamp(feeError, MinSpacing, MinSpacing + centre / 4);
        IEnumerable<double> nearRoot = TrialOffsets.Select(offset => centre + offset * spacing);
        return [0, .. nearRoot.Where(fee => fee > 0 && fee < MaxFee), MaxFee];
    }

    /// <summary>The root of the margins at the trial fees. Its error is theirs over their slope.</summary>
    public static Estimate? Interpolate(double[] fees, Estimate[] margins)
    {
        int firstEnough = Array.FindIndex(margins, margin => margin.Value >= 0);
        if (firstEnough < 0)
            return null;

        var curve = CubicSpline.InterpolatePchipSorted(fees, [.. margins.Select(margin => margin.Value)]);
        double fee = Root(curve.Interpolate, fees[firstEnough], accuracy: 1e-15) ?? fees[firstEnough];
        var errors = LinearSpline.InterpolateSorted(fees, [.. margins.Select(margin => margin.StandardError)]);
        double marginError = errors.Interpolate(fee);
        double feeError = marginError > 0 ? Math.Min(marginError / Math.Abs(curve.Differentiate(fee)), MaxFee) : 0;
        return new Estimate(fee, feeError);
    }

    /// <summary>A fee below which the least root lies, if there is one; null if there is certainly none.</summary>
    private static double? UpperBracket(
        Func<double, double> margin,
        Func<double, double> steadyMargin,
        bool marginMayFall
    )
    {
        if (marginMayFall)
        {
            for (double fee = FirstRung; fee < MaxFee; fee *= RungFactor)
            {
                if (margin(fee) > Rounding)
                    return fee;
            }
        }

        // What is guaranteed on an empty fund must be worth less than the money paid in. Where it is worth just that, as
        // a return of premium at zero interest, the margin tends to zero from below, and rounding would find a false root.
        return steadyMargin(Confiscatory) > Rounding ? MaxFee : null;
    }

    private static double? Root(Func<double, double> margin, double upper, double accuracy)
    {
        if (margin(0) >= 0)
            return 0;
        if (margin(upper) < 0)
            return null;
        if (Brent.TryFindRoot(margin, 0, upper, accuracy, maxIterations: 100, out double root))
            return root;
        return Bisection.Edge(fee => margin(fee) < 0, 0, upper, accuracy);
    }
}
