using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A value for each time of a grid, readable one at a time or eight to a vector.</summary>
/// <param name="isKept">
/// Whether it is scratch space that is reused from one price to the next. That is pinned and aligned, which is slow to
/// allocate and quick to read.
/// </param>
internal sealed class Column(bool isKept = true)
{
    public const int Width = 8;

    /// <summary>More vectors than this are needed only by extreme bases, and the space is given back at the next ordinary use.</summary>
    public const int Ordinary = 2048;

    private const int CacheLine = 64;

    // From the offset on there is room for capacity vectors, and before it for one value.
    private double[] storage = new double[2];
    private int offset = 1;
    private int capacity;
    private int count;

    public bool IsKept => isKept;

    public Span<Lanes> Vectors => MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lanes>(ref First), count);

    public Span<double> Values => MemoryMarshal.CreateSpan(ref First, count * Width);

    /// <summary>Each value's predecessor, from <see cref="BeforeFirst"/> on.</summary>
    public Span<Lanes> Predecessors => MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lanes>(ref BeforeFirst), count);

    public ref double BeforeFirst => ref Unsafe.Subtract(ref First, 1);

    private ref double First => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), offset);

    /// <summary>The number of vectors that hold this many values.</summary>
    public static int VectorsFor(int values) => (values + Width - 1) / Width;

    /// <summary>Sets the length. The column keeps what it held only if that was an ordinary length, and no shorter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lanes> Resize(int vectors)
    {
        if ((uint)vectors > capacity || (capacity > 2 * Ordinary && vectors < Ordinary))
            Allocate(vectors);
        count = vectors;
        return Vectors;
    }

    /// <summary>Takes the length of the values, and their products with another column's.</summary>
    public void SetToProduct(ReadOnlySpan<Lanes> values, Column factors)
    {
        Span<Lanes> products = Resize(values.Length);
        ReadOnlySpan<Lanes> others = factors.Vectors[..values.Length];
        for (int i = 0; i < products.Length; i++)
            products[i] = values[i] * others[i];
    }

    /// <summary>Cuts the length, and keeps what is left.</summary>
    public void Shorten(int vectors) => count = Math.Clamp(vectors, 0, count);

    private void Allocate(int vectors)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(vectors);
        if (!isKept)
        {
            capacity = vectors;
            storage = GC.AllocateUninitializedArray<double>(offset + capacity * Width);
            return;
        }

        capacity = vectors + vectors / 4 + 1;
        storage = GC.AllocateArray<double>((capacity + 2) * Width, pinned: true);
        long bytesToCacheLine = -Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1);
        offset = Width + (int)bytesToCacheLine / sizeof(double);
    }
}
