using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Exact sums on 16 paths, at the speed of doubles. Each term is cut into multiples of 2⁴⁰, of 1 and of 2⁻⁴⁰.
/// A part has at most 40 bits of a double's 53, so thousands of them add up with no rounding.
/// </summary>
internal struct PathSubtotal
{
    public const int MaxTerms = 8192;

    // Adding 1.5 × 2⁵² × a unit, and taking it away again, rounds to a multiple of that unit.
    private const double RoundsToWhole = 6755399441055744.0;
    private const double PartSize = 1L << 40;

    public PathLanes High;
    public PathLanes Middle;
    public PathLanes Low;

    [MethodImpl(Exponent.Kernel)]
    public void Add(PathLanes term)
    {
        PathLanes high = Round(term, PartSize);
        PathLanes rest = term - high;
        PathLanes middle = Round(rest, 1);
        High += high;
        Middle += middle;
        Low += Round(rest - middle, 1 / PartSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static PathLanes Round(PathLanes value, double unit) =>
        value + PathLanes.All(RoundsToWhole * unit) - PathLanes.All(RoundsToWhole * unit);
}
