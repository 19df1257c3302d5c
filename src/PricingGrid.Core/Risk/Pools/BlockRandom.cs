using System.Numerics;

namespace PricingGrid.Core;

/// <summary>
/// The random numbers of one block of paths, which depend on nothing but the seed and the block. The generator is Blackman and Vigna's
/// xoshiro256++, filled by SplitMix64; the seeded generators of .NET and MathNet take only 32 bits, too few for the two.
/// </summary>
internal sealed class BlockRandom : Random
{
    private ulong a,
        b,
        c,
        d;

    public BlockRandom(long seed, long block)
    {
        ulong state = (ulong)seed;
        state = SplitMix(ref state) ^ (ulong)block;
        state = SplitMix(ref state);
        (a, b, c, d) = (SplitMix(ref state), SplitMix(ref state), SplitMix(ref state), SplitMix(ref state));
    }

    /// <summary>Uniform, and never 0 or 1.</summary>
    public override double NextDouble()
    {
        ulong bits = BitOperations.RotateLeft(a + d, 23) + a,
            shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
    }

    protected override double Sample() => NextDouble();

    private static ulong SplitMix(ref ulong state)
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
