using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Adds lists of figures, place by place, so that no digit of a sum depends on the order or the grouping of the additions.
/// Each list is first rounded to whole numbers of a unit that only its own largest figure decides, and is below 2^−60 of it.
/// Whole numbers then add exactly. There is room for <see cref="MaxLists"/> lists.
/// </summary>
internal sealed class ExactSums
{
    public const int MaxLists = 100_000_000;

    /// <summary>No figure may be larger in size.</summary>
    public const double Largest = 1e250;

    // Bin b counts units of 2^(BitsPerBin × (b − BinOfOne)). A figure is split into a high and a low part of 36 bits each.
    private const int BitsPerBin = 12;
    private const int BinsPerPart = 3;
    private const int BinOfOne = 26;
    private const int BinCount = 96;

    // Adding this many units to a figure rounds it to whole units, and leaves their number in the low bits.
    private const double Rounder = 1.5 * (1L << 52);

    private readonly long[]?[] bins = new long[BinCount][];

    /// <summary>The length of the longest list so far.</summary>
    public int Length { get; private set; }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static ExactSums Read(BinaryReader reader)
    {
        var sums = new ExactSums { Length = reader.ReadInt32() };
        for (int count = reader.ReadByte(); count > 0; count--)
        {
            int bin = reader.ReadByte();
            long[] units = new long[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(units.AsSpan()));
            sums.bins[bin] = units;
        }

        return sums;
    }

    /// <summary>Jobs store this form, so it must stay readable.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(Length);
        writer.Write((byte)bins.Count(units => units is not null));
        for (int bin = 0; bin < BinCount; bin++)
        {
            if (bins[bin] is null)
                continue;

            ReadOnlySpan<long> units = bins[bin].AsSpan().TrimEnd(0L);
            writer.Write((byte)bin);
            writer.Write(units.Length);
            writer.Write(MemoryMarshal.AsBytes(units));
        }
    }

    /// <summary>Adds a list of finite figures. A shorter list counts as one that goes on with zeros.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Add(ReadOnlySpan<double> figures)
    {
        Length = Math.Max(Length, figures.Length);
        double largest = LargestSize(figures);
        if (largest == 0)
            return;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(largest, Largest, nameof(figures));

        // The largest figure is below one unit of this bin.
        int bitsAboveLeastUnit = Math.ILogB(largest) + 1 + BitsPerBin * BinOfOne;
        int top = Math.Max(2 * BinsPerPart, (bitsAboveLeastUnit + BitsPerBin - 1) / BitsPerBin);
        Span<long> high = Bin(top - BinsPerPart, figures.Length);
        Span<long> low = Bin(top - 2 * BinsPerPart, figures.Length);
        Vector256<double> highRounder = Vector256.Create(Rounder * UnitOf(top - BinsPerPart));
        Vector256<double> lowRounder = Vector256.Create(Rounder * UnitOf(top - 2 * BinsPerPart));

        ReadOnlySpan<Vector256<double>> vectors = MemoryMarshal.Cast<double, Vector256<double>>(figures);
        Span<Vector256<long>> highVectors = MemoryMarshal.Cast<long, Vector256<long>>(high)[..vectors.Length];
        Span<Vector256<long>> lowVectors = MemoryMarshal.Cast<long, Vector256<long>>(low)[..vectors.Length];
        for (int i = 0; i < vectors.Length; i++)
        {
            (Vector256<long> highPart, Vector256<long> lowPart) = Split(vectors[i], highRounder, lowRounder);
            highVectors[i] += highPart;
            lowVectors[i] += lowPart;
        }

        for (int i = vectors.Length * Vector256<double>.Count; i < figures.Length; i++)
        {
            (Vector256<long> highPart, Vector256<long> lowPart) = Split(
                Vector256.Create(figures[i]),
                highRounder,
                lowRounder
            );
            high[i] += highPart.ToScalar();
            low[i] += lowPart.ToScalar();
        }
    }

    /// <summary>Adds all the lists that the other has taken.</summary>
    public void Add(ExactSums other)
    {
        Length = Math.Max(Length, other.Length);
        for (int bin = 0; bin < BinCount; bin++)
        {
            if (other.bins[bin] is not { } units)
                continue;

            Span<long> own = Bin(bin, units.Length);
            for (int i = 0; i < units.Length; i++)
                own[i] += units[i];
        }
    }

    /// <summary>The first so many sums, each rounded once.</summary>
    public double[] ToArray(int length)
    {
        double[] sums = new double[length];
        double[] lost = new double[length];
        for (int bin = 0; bin < BinCount; bin++)
        {
            ReadOnlySpan<long> units = bins[bin];
            for (int i = 0; i < Math.Min(length, units.Length); i++)
            {
                // Each half of a count is exact as a double.
                long lowHalf = units[i] & uint.MaxValue;
                AddKeepingError(ref sums[i], ref lost[i], lowHalf * UnitOf(bin));
                AddKeepingError(ref sums[i], ref lost[i], (units[i] - lowHalf) * UnitOf(bin));
            }
        }

        for (int i = 0; i < length; i++)
            sums[i] += lost[i];
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double UnitOf(int bin) =>
        BitConverter.Int64BitsToDouble((1023L + BitsPerBin * (bin - BinOfOne)) << 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<long> High, Vector256<long> Low) Split(
        Vector256<double> figures,
        Vector256<double> highRounder,
        Vector256<double> lowRounder
    )
    {
        Vector256<double> high = figures + highRounder;
        Vector256<double> rest = figures - (high - highRounder);
        Vector256<double> low = rest + lowRounder;
        return (high.AsInt64() - highRounder.AsInt64(), low.AsInt64() - lowRounder.AsInt64());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LargestSize(ReadOnlySpan<double> figures)
    {
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(figures);
        Lanes lanes = Lanes.Zero;
        foreach (Lanes vector in vectors)
            lanes = Vector512.MaxNative(lanes, Vector512.Abs(vector));

        Vector256<double> four = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        double largest = double.MaxNative(two[0], two[1]);
        foreach (double figure in figures[(vectors.Length * Column.Width)..])
            largest = double.MaxNative(largest, Math.Abs(figure));
        return largest;
    }

    /// <summary>Knuth's two-sum: what the addition rounds away is added to <paramref name="lost"/>.</summary>
    private static void AddKeepingError(ref double sum, ref double lost, double term)
    {
        double rounded = sum + term;
        double termAsAdded = rounded - sum;
        lost += (sum - (rounded - termAsAdded)) + (term - termAsAdded);
        sum = rounded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<long> Bin(int bin, int length)
    {
        ref long[]? units = ref bins[bin];
        if (units is null || units.Length < length)
            Array.Resize(ref units, length);
        return units;
    }
}
