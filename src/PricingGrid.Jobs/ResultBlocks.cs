using Google.Protobuf.Collections;
using PricingGrid.Api.V1;

namespace PricingGrid.Jobs;

/// <summary>Cuts results into messages that any gRPC client accepts.</summary>
internal static class ResultBlocks
{
    private const int BytesPerBlock = 1 << 20;

    /// <summary>The block's rows from the job's row <paramref name="offset"/> on.</summary>
    public static IEnumerable<ResultBlock> Slices(ResultBlock block, long offset)
    {
        int rowsPerSlice = Math.Max(1, BytesPerBlock / (9 * block.Columns.Count));
        for (int first = (int)(offset - block.Offset); first < block.RowCount; first += rowsPerSlice)
        {
            Range rows = first..Math.Min(first + rowsPerSlice, block.RowCount);
            yield return new ResultBlock
            {
                Offset = block.Offset + first,
                RowCount = rows.End.Value - first,
                Columns = { block.Columns.Select(column => Slice(column, rows)) },
            };
        }
    }

    private static ResultColumn Slice(ResultColumn column, Range rows)
    {
        var slice = new ResultColumn { Name = column.Name };
        Copy(column.Numbers, slice.Numbers, rows);
        Copy(column.Flags, slice.Flags, rows);
        Copy(column.Absent, slice.Absent, rows);
        return slice;
    }

    private static void Copy<T>(RepeatedField<T> from, RepeatedField<T> to, Range rows)
    {
        if (from.Count == 0)
            return;
        to.Capacity = rows.End.Value - rows.Start.Value;
        for (int row = rows.Start.Value; row < rows.End.Value; row++)
            to.Add(from[row]);
    }
}
