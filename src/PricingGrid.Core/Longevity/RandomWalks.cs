using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>The two random walks on 16 paths. A path's steps depend on nothing but the seed and the path's number.</summary>
internal sealed class RandomWalks
{
    private readonly Column steps = new();

    /// <summary>W₁ in each year, followed by W₂ in that year.</summary>
    private Span<PathLanes> Walks => MemoryMarshal.Cast<Lanes, PathLanes>(steps.Vectors);

    public PathLanes First(int year) => Walks[2 * year];

    public PathLanes Second(int year) => Walks[2 * year + 1];

    public void Draw(long seed, int firstPath, int years)
    {
        Span<PathLanes> walks = PathLanes.In(steps, 2 * years);
        Span<double> chances = steps.Values;
        for (int lane = 0; lane < PathLanes.Count; lane++)
        {
            var random = new BlockRandom(seed, firstPath + lane);
            for (int step = 0; step < walks.Length; step++)
                chances[step * PathLanes.Count + lane] = random.NextDouble();
        }

        NormalQuantile.Apply(steps.Vectors);
        for (int step = 2; step < walks.Length; step++)
            walks[step] += walks[step - 2];
    }
}
