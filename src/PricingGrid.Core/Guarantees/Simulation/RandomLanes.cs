using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Eight xoshiro256++ generators side by side, whose numbers depend only on a seed and a block.</summary>
internal struct RandomLanes
{
    // The four words of each generator's state.
    private Vector512<ulong> a;
    private Vector512<ulong> b;
    private Vector512<ulong> c;
    private Vector512<ulong> d;

    public RandomLanes(long seed, long block)
    {
        Span<ulong> state = stackalloc ulong[4 * Column.Width];
        ulong key = (ulong)seed;
        key = SplitMix64.Scramble(SplitMix64.Next(ref key) ^ (ulong)block);
        foreach (ref ulong word in state)
            word = SplitMix64.Next(ref key);
        a = Vector512.Create<ulong>(state);
        b = Vector512.Create<ulong>(state[8..]);
        c = Vector512.Create<ulong>(state[16..]);
        d = Vector512.Create<ulong>(state[24..]);
    }

    /// <summary>Writes the <see cref="Next"/> numbers.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Fill(Span<Lanes> numbers)
    {
        // A copy stays in registers.
        RandomLanes stream = this;
        foreach (ref Lanes number in numbers)
            number = stream.Next();
        this = stream;
    }

    /// <summary>Uniform numbers strictly between 0 and 1, and symmetric about a half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Next()
    {
        Vector512<ulong> bits = RotateLeft(a + d, 23) + a;
        Vector512<ulong> shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = RotateLeft(d, 45);

        // 52 bits under the exponent of 1 lie in [1, 2); taking off 1 − 2^−53 centres each in its cell.
        return ((bits >>> 12).AsDouble() | Lanes.One) - Vector512.Create(1 - 1.0 / (1L << 53));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> RotateLeft(Vector512<ulong> bits, int places) =>
        (bits << places) | (bits >>> (64 - places));
}
