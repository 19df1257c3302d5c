using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The value of one kind of claim on each of eight paths, with its delta and vega.</summary>
internal struct PathClaims
{
    private Lanes values;
    private Lanes deltas;
    private Lanes vegas;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set<T>(int part, T value, T delta, T vega)
        where T : struct, IPathVector<T>
    {
        value.CopyTo(ref values, part);
        delta.CopyTo(ref deltas, part);
        vega.CopyTo(ref vegas, part);
    }

    [MethodImpl(Exponent.Kernel)]
    public readonly RiderValue Total(FundPaths paths) =>
        new(paths.Total(values), Fees: 0, paths.Total(deltas), paths.Total(vegas));
}
