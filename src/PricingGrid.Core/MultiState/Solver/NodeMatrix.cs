using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A matrix of eight columns, which acts on values at the <see cref="RadauRule"/>'s nodes. A valuation inverts hundreds
/// of these, where MathNet would spend its time allocating.
/// </summary>
[InlineArray(Size)]
internal struct NodeMatrix
{
    private const int Size = Column.Width;

    public static readonly NodeMatrix Identity = Of((row, column) => row == column ? 1 : 0);

    private Lanes firstColumn;

    public static NodeMatrix Of(Func<int, int, double> cell)
    {
        NodeMatrix matrix = default;
        Span<double> cells = MemoryMarshal.Cast<Lanes, double>((Span<Lanes>)matrix);
        for (int i = 0; i < cells.Length; i++)
            cells[i] = cell(i % Size, i / Size);
        return matrix;
    }

    public readonly Lanes Times(in Lanes values)
    {
        ReadOnlySpan<double> factors = AsSpan(values);
        Lanes sum = default;
        for (int column = 0; column < Size; column++)
            sum += this[column] * factors[column];
        return sum;
    }

    public void Add(in NodeMatrix other)
    {
        for (int column = 0; column < Size; column++)
            this[column] += other[column];
    }

    /// <summary>Adds a matrix with each of its columns scaled.</summary>
    public void AddScaled(in NodeMatrix other, in Lanes columnFactors)
    {
        ReadOnlySpan<double> factors = AsSpan(columnFactors);
        for (int column = 0; column < Size; column++)
            this[column] += other[column] * factors[column];
    }

    public void AddProduct(in NodeMatrix left, in NodeMatrix right)
    {
        for (int column = 0; column < Size; column++)
            this[column] += left.Times(right[column]);
    }

    /// <summary>Gauss-Jordan elimination with partial pivoting, by operations on whole columns.</summary>
    public readonly NodeMatrix Inverse()
    {
        NodeMatrix reduced = this;
        NodeMatrix inverse = Identity;
        Span<double> cells = MemoryMarshal.Cast<Lanes, double>((Span<Lanes>)reduced);
        for (int row = 0; row < Size; row++)
        {
            int pivot = row;
            for (int column = row + 1; column < Size; column++)
            {
                if (Math.Abs(cells[column * Size + row]) > Math.Abs(cells[pivot * Size + row]))
                    pivot = column;
            }

            double scale = 1 / cells[pivot * Size + row];
            Lanes reducedPivot = reduced[pivot] * scale;
            Lanes inversePivot = inverse[pivot] * scale;
            reduced[pivot] = reduced[row];
            inverse[pivot] = inverse[row];
            for (int column = 0; column < Size; column++)
            {
                double factor = cells[column * Size + row];
                reduced[column] -= reducedPivot * factor;
                inverse[column] -= inversePivot * factor;
            }

            reduced[row] = reducedPivot;
            inverse[row] = inversePivot;
        }

        return inverse;
    }

    private static ReadOnlySpan<double> AsSpan(in Lanes values) =>
        MemoryMarshal.Cast<Lanes, double>(new ReadOnlySpan<Lanes>(in values));
}
