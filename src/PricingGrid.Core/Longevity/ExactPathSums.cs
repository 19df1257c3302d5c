using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A sum of money for each path, in whole units of 2⁻⁴⁰. Each term is rounded to that unit, and no sum is rounded at all,
/// so the order of the terms cannot change a digit. A job stores these for each chunk, in a third of the space of <see cref="ExactSums"/>.
/// </summary>
internal sealed class ExactPathSums(int paths)
{
    private const int UnitBits = 40;
    private const double Largest = 1e25;

    // A sum that has passed the largest stays at this, which is twice as much. Two such sums still fit in 128 bits.
    private static readonly Int128 TooLarge = InUnits(2 * Largest);

    private readonly Int128[] sums = new Int128[paths];

    public int Paths => sums.Length;

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static ExactPathSums? Read(BinaryReader reader)
    {
        var read = new ExactPathSums(reader.ReadInt32());
        reader.ReadExactly(MemoryMarshal.AsBytes(read.sums.AsSpan()));
        return read.Paths > 0 ? read : null;
    }

    /// <summary>Jobs store this form, so it must stay readable.</summary>
    public static void Write(ExactPathSums? sums, BinaryWriter writer)
    {
        writer.Write(sums?.Paths ?? 0);
        writer.Write(MemoryMarshal.AsBytes((sums?.sums).AsSpan()));
    }

    public void Add(int firstPath, in PathSubtotal subtotal)
    {
        for (int lane = 0; lane < PathLanes.Count && firstPath + lane < sums.Length; lane++)
        {
            double high = Lane(subtotal.High, lane);
            Int128 term =
                Math.Abs(high) < 2 * Largest
                    ? InUnits(high) + InUnits(Lane(subtotal.Middle, lane)) + InUnits(Lane(subtotal.Low, lane))
                    : TooLarge;
            Add(firstPath + lane, term);
        }
    }

    public void AddToEveryPath(double money)
    {
        Int128 term = Math.Abs(money) < 2 * Largest ? InUnits(money) : TooLarge;
        for (int path = 0; path < sums.Length; path++)
            Add(path, term);
    }

    public void Add(ExactPathSums other)
    {
        for (int path = 0; path < sums.Length; path++)
            Add(path, other.sums[path]);
    }

    public double[] Values()
    {
        double[] values = Array.ConvertAll(sums, sum => Math.ScaleB((double)sum, -UnitBits));
        if (values.Max() > Largest)
            throw new RefusalException(
                "basis",
                $"On some paths the book is worth more than {Largest:0e0}, which is too much to add up.",
                requestField: "longevity"
            );
        return values;
    }

    private static Int128 InUnits(double money) => (Int128)Math.ScaleB(money, UnitBits);

    private static double Lane(PathLanes values, int lane) =>
        lane < Column.Width ? values.Low[lane] : values.High[lane - Column.Width];

    /// <summary>A term of merged weights may be negative, and must not bring back a sum that was too large.</summary>
    private void Add(int path, Int128 term)
    {
        Int128 sum = sums[path] + term;
        bool isTooLarge = sums[path] == TooLarge || term == TooLarge || Int128.Abs(sum) > TooLarge;
        sums[path] = isTooLarge ? TooLarge : sum;
    }
}
