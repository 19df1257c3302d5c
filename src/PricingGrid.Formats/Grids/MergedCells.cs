namespace PricingGrid.Formats;

/// <summary>
/// Gives every cell of a merged range the value of its first, as the rows stream by.
/// A row with no value of its own stays blank, so a record that is merged over two rows is still one record.
/// </summary>
internal sealed class MergedCells(SheetSize size)
{
    private readonly PriorityQueue<CellRange, int> ahead = new();
    private readonly List<(CellRange Range, string Value)> open = [];

    /// <summary>Notes a range, at any time before its first row is filled.</summary>
    public void Add(CellRange range) => ahead.Enqueue(range, range.Top);

    /// <summary>Call it for each row that is not blank, from the top.</summary>
    public GridRow Fill(GridRow row)
    {
        if (open.Count > 0)
            CloseRangesAbove(row.Number);
        while (ahead.TryPeek(out CellRange? range, out int top) && top <= row.Number)
        {
            ahead.Dequeue();
            if (top == row.Number && row[range.Left].Length > 0)
                open.Add((range, row[range.Left]));
        }
        return open.Count == 0 ? row : WithOpenRanges(row);
    }

    private void CloseRangesAbove(int row) => open.RemoveAll(each => each.Range.Bottom < row);

    private GridRow WithOpenRanges(GridRow row)
    {
        int width = Math.Max(row.Cells.Length, open.Max(each => each.Range.Right) + 1);
        size.Reach(row.Number, width);
        // Ranges that together are wider than the row must overlap.
        if (open.Sum(each => each.Range.Right - each.Range.Left + 1L) > width)
            throw new InvalidDataException();

        string[] cells = [.. Enumerable.Range(0, width).Select(column => row[column])];
        var continued = new HashSet<int>();
        foreach ((CellRange range, string value) in open)
        {
            for (int column = range.Left; column <= range.Right; column++)
            {
                cells[column] = value;
                if (column > range.Left)
                    continued.Add(column);
            }
        }
        return row with { Cells = cells, MergedFromLeft = continued };
    }
}
