using System.Numerics;

namespace PricingGrid.Core;

/// <summary>
/// The random numbers of one block of paths, which depend on nothing but the seed and the block. The generator is Blackman and Vigna's
/// xoshiro256++, filled by SplitMix64. The seeded generators of .NET and MathNet take only 32 bits, too few for a seed and a block.
/// </summary>
internal sealed class BlockRandom : Random
{
    // The four words of the generator's state.
    private ulong a;
    private ulong b;
    private ulong c;
    private ulong d;

    public BlockRandom(long seed, long block)
    {
        ulong state = (ulong)seed;
        state = SplitMix64.Next(ref state) ^ (ulong)block;
        state = SplitMix64.Next(ref state);
        a = SplitMix64.Next(ref state);
        b = SplitMix64.Next(ref state);
        c = SplitMix64.Next(ref state);
        d = SplitMix64.Next(ref state);
    }

    /// <summary>Uniform, and never 0 or 1.</summary>
    public override double NextDouble()
    {
        ulong bits = BitOperations.RotateLeft(a + d, 23) + a;
        ulong shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
    }

    protected override double Sample() => NextDouble();
}
