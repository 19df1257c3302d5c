using Google.Protobuf;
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
        int first = (int)(offset - block.Offset);
        while (first < block.RowCount)
        {
            int end = EndOfSlice(block, first);
            bool isWholeBlock = end - first == block.RowCount;
            yield return isWholeBlock ? block : Slice(block, first, end);
            first = end;
        }
    }

    private static ResultBlock Slice(ResultBlock block, int first, int end) =>
        new()
        {
            Offset = block.Offset + first,
            RowCount = end - first,
            Columns = { block.Columns.Select(column => Slice(column, first..end)) },
        };

    /// <summary>A slice has at least one row, however long.</summary>
    private static int EndOfSlice(ResultBlock block, int first)
    {
        RepeatedField<string>[] texts =
        [
            .. block.Columns.Select(column => column.Texts).Where(cells => cells.Count > 0),
        ];
        int end = first;
        for (long bytes = 0; end < block.RowCount && bytes < BytesPerBlock; end++)
        {
            // A number and its flag take nine bytes. A character takes up to three, which keeps within gRPC's usual 4 MB.
            bytes += 9 * (block.Columns.Count - texts.Length);
            foreach (RepeatedField<string> cells in texts)
                bytes += 2 + cells[end].Length;
        }

        return end;
    }

    private static ResultColumn Slice(ResultColumn column, Range rows)
    {
        var slice = new ResultColumn { Name = column.Name };
        Copy(column.Numbers, slice.Numbers, rows);
        Copy(column.Flags, slice.Flags, rows);
        Copy(column.Absent, slice.Absent, rows);
        Copy(column.Texts, slice.Texts, rows);
        return slice;
    }

    private static void Copy<T>(RepeatedField<T> from, RepeatedField<T> to, Range rows)
    {
        if (from.Count > 0)
            to.AddRange(UnsafeCollectionOperations.AsSpan(from)[rows]);
    }
}
