using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>Scratch space that is reused from one price to the next, so that pricing allocates nothing.</summary>
internal sealed class Column
{
    public const int Width = 8;

    private const int CacheLine = 64;

    // Space beyond this, which only extreme bases need, is given back at the next ordinary use.
    private const int KeptVectors = 4096;

    // From the offset on there is room for capacity + 1 vectors, each within one cache line.
    private double[] storage = new double[2];
    private int offset, capacity, count;

    public Span<Lanes> Vectors => MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lanes>(ref storage[offset]), count);

    public Span<double> Values => MemoryMarshal.CreateSpan(ref storage[offset], count * Width);

    /// <summary>Each value's successor. The very last lane holds nothing of meaning.</summary>
    public Span<Lanes> Successors => MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lanes>(ref storage[offset + 1]), count);

    /// <summary>The number of vectors that hold this many values.</summary>
    public static int VectorsFor(int values) => (values + Width - 1) / Width;

    /// <summary>Sets the length. What the column held is then undefined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lanes> Resize(int vectors)
    {
        if ((uint)vectors > capacity || (capacity > KeptVectors && vectors < KeptVectors / 2))
            Allocate(vectors);
        count = vectors;
        return Vectors;
    }

    private void Allocate(int vectors)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(vectors);
        int room = vectors + vectors / 4 + 1;
        storage = GC.AllocateArray<double>((room + 2) * Width, pinned: true);
        (offset, capacity) = ((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(double), room);
    }
}
