using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>One step of a path. Only its length changes a value; the rest steers the sampling to where the variance is.</summary>
/// <param name="Years">Its length.</param>
/// <param name="Exposure">Roughly how much the payoff moves with the return of this step, in any unit.</param>
/// <param name="LockIn">Roughly how much of the payoff can keep a gain made up to here: falling, from at most 1 to 0 at the last step.</param>
internal readonly record struct PathStep(double Years, double Exposure, double LockIn);

/// <summary>Eight paths of the discounted fund before fees. Until they are drawn they are flat.</summary>
internal sealed class FundPaths
{
    private readonly Column growth = new();
    private readonly Column logVega = new();
    private readonly Column workspace = new();

    public FundPaths(int steps, double volatility = 0)
    {
        Volatility = volatility;
        growth.Resize(steps).Fill(Lanes.One);
        logVega.Resize(steps).Clear();
    }

    public double Volatility { get; }

    /// <summary>The factor by which each step multiplies the fund.</summary>
    public Span<Lanes> Growth => growth.Vectors;

    /// <summary>The derivative of its logarithm in the volatility: the Brownian motion's step, less volatility × years.</summary>
    public Span<Lanes> LogVega => logVega.Vectors;

    /// <summary>Each path's true likelihood over that with which it was drawn.</summary>
    public Lanes Weight { get; set; } = Lanes.One;

    /// <summary>Whether payoffs follow them as <see cref="EightPaths"/>, or else as <see cref="FourPaths"/> twice. The digits are the same.</summary>
    public bool AreFollowedAtOnce { get; set; } = Vector512.IsHardwareAccelerated;

    /// <summary>Room for a payoff to keep some vectors for each step. It holds whatever was last left in it.</summary>
    public Span<T> Workspace<T>()
        where T : struct
    {
        int values = Growth.Length * Unsafe.SizeOf<T>() / sizeof(double);
        return MemoryMarshal.Cast<Lanes, T>(workspace.Resize(Column.VectorsFor(values)));
    }

    /// <summary>The sum over the eight paths, each by its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Total(Lanes values) => Vector512.Sum(values * Weight);
}
