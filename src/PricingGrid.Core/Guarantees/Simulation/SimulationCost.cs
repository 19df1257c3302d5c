using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace PricingGrid.Core;

/// <summary>Estimates how long paths take on one idle core, by the width of the processor's vectors.</summary>
internal static class SimulationCost
{
    // Starting and totalling a path costs about as much as this many steps.
    private const int OverheadSteps = 3;

    // Nanoseconds for one step of one path. Without a fused multiply-add in hardware, drawing is very slow.
    private static readonly (double Drawing, double Payoff) StepCost =
        Vector512.IsHardwareAccelerated ? (2, 0.5)
        : Vector256.IsHardwareAccelerated ? (8, 3)
        : Fma.IsSupported || AdvSimd.IsSupported ? (16, 6)
        : (300, 12);

    /// <summary>The time to draw the paths once, and to value several payoffs on each.</summary>
    public static double Seconds(RiderModel riders, long paths, int payoffs)
    {
        double nanosecondsPerStep = StepCost.Drawing + payoffs * riders.PayoffCost * StepCost.Payoff;
        return 1e-9 * nanosecondsPerStep * paths * (riders.Steps.Length + OverheadSteps);
    }
}
