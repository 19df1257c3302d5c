using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>Cells that differ only along one axis.</summary>
/// <param name="Axis">The index of that axis.</param>
/// <param name="FirstIndex">The first cell's index along it.</param>
/// <param name="FirstCell">The first cell's place in the sweep.</param>
/// <param name="Stride">The distance from one cell to the next.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct SweepLine(int Axis, int FirstIndex, long FirstCell, long Stride, int Count)
{
    public long Cell(int step) => FirstCell + step * Stride;
}

/// <summary>Where a sweep's cells lie. The last axis varies fastest.</summary>
internal static class SweepGrid
{
    public static int Length(this Axis axis) => axis.HasCount ? axis.Count : axis.Values.Count;

    public static long Cells(this IEnumerable<Axis> axes) => axes.Aggregate(1L, (cells, axis) => cells * axis.Length());

    public static double ValueAt(this Axis axis, int index)
    {
        if (!axis.HasCount)
            return axis.Values[index];
        if (index == 0 || index == axis.Count - 1)
            return index == 0 ? axis.From : axis.To;

        // A value that only rounding keeps from a short decimal is that decimal: 0.03, not 0.030000000000000002.
        double value = axis.From + (axis.To - axis.From) * index / (axis.Count - 1),
            rounded = Math.Round(value, 12) + 0.0;
        bool isShort = Math.Abs(rounded - value) <= 1e-15 * Math.Max(Math.Abs(axis.From), Math.Abs(axis.To));
        return Math.Clamp(isShort ? rounded : value, Math.Min(axis.From, axis.To), Math.Max(axis.From, axis.To));
    }

    /// <summary>A cell's index along each axis.</summary>
    public static int[] Position(IReadOnlyList<Axis> axes, long cell)
    {
        int[] position = new int[axes.Count];
        for (int i = axes.Count - 1; i >= 0; i--)
        {
            position[i] = (int)(cell % axes[i].Length());
            cell /= axes[i].Length();
        }

        return position;
    }

    /// <summary>The distance between cells that are neighbours along an axis.</summary>
    public static long Stride(this Axis[] axes, int axis) => axes[(axis + 1)..].Cells();

    /// <summary>The lines along an axis that make up a chunk.</summary>
    public static IEnumerable<SweepLine> Lines(Axis[] axes, int along, long offset, int rowCount)
    {
        // A slab is all the cells that have the same place on the earlier axes.
        long stride = axes.Stride(along);
        long slab = stride * axes[along].Length();
        for (long slabStart = offset / slab * slab; slabStart < offset + rowCount; slabStart += slab)
        {
            long first = Math.Max(offset, slabStart);
            long end = Math.Min(offset + rowCount, slabStart + slab);
            for (long cell = first; cell < Math.Min(first + stride, end); cell++)
            {
                int index = (int)((cell - slabStart) / stride);
                int count = (int)((end - cell + stride - 1) / stride);
                yield return new SweepLine(along, index, cell, stride, count);
            }
        }
    }

    /// <summary>Puts the axes' columns before a block's own.</summary>
    public static ResultBlock AddAxes(Sweep sweep, ResultBlock block)
    {
        long cellsPerValue = 1;
        foreach (Axis axis in sweep.Axes.Reverse())
        {
            var column = new ResultColumn { Name = Text.ColumnName(axis.Parameter) };
            UnsafeCollectionOperations.SetCount(column.Numbers, block.RowCount);
            Fill(UnsafeCollectionOperations.AsSpan(column.Numbers), axis, block.Offset, cellsPerValue);
            block.Columns.Insert(0, column);
            cellsPerValue *= axis.Length();
        }

        return block;
    }

    private static void Fill(Span<double> values, Axis axis, long firstCell, long cellsPerValue)
    {
        int period = (int)Math.Min(values.Length, cellsPerValue * axis.Length());
        for (int row = 0; row < period; )
        {
            (long step, long into) = Math.DivRem(firstCell + row, cellsPerValue);
            int end = (int)Math.Min(period, row + cellsPerValue - into);
            values[row..end].Fill(axis.ValueAt((int)(step % axis.Length())));
            row = end;
        }

        for (int row = period; row < values.Length; row++)
            values[row] = values[row - period];
    }
}
