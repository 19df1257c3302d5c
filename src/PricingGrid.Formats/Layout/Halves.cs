namespace PricingGrid.Formats;

/// <summary>Joins a table that is printed in parts side by side: they have the same headers, and the keys of one go on from the other's.</summary>
internal static class Halves
{
    public static List<Block> Join(List<Block> blocks)
    {
        var joined = new List<Block>();
        foreach (Block block in blocks)
        {
            int first = joined.FindIndex(earlier => IsContinuedBy(earlier, block));
            if (first >= 0)
                joined[first] = Join(joined[first], block);
            else
                joined.Add(block);
        }
        return joined;
    }

    private static bool IsContinuedBy(Block first, Block second)
    {
        int shift = second.KeyColumn - first.KeyColumn;
        bool isBeside =
            shift > 0
            && second.Rows[0].Number <= first.Rows.Max(row => row.Number)
            && first.Rows[0].Number <= second.Rows[^1].Number;
        if (!isBeside || first.Band.Key == RowKey.Date || !HaveSameHeaders(first, second, shift))
            return false;

        HashSet<double> keys = [.. first.Rows.Select(first.KeyOf)];
        List<double> further = [.. second.Rows.Select(second.KeyOf)];
        bool goesOn = first.Band.Key == RowKey.Age ? keys.Contains(further[0] - 1) : further.Min() > keys.Max();
        return goesOn && !keys.Overlaps(further);
    }

    private static bool HaveSameHeaders(Block first, Block second, int shift) =>
        first.FigureColumns.SequenceEqual(second.FigureColumns.Select(column => column - shift))
        && first.FigureColumns.All(column => first.Headers.Name(column) == second.Headers.Name(column + shift))
        && second.Headers.Lines.TrueForAll(line => SaysNothingNew(line, second, shift));

    // A title over the second part, such as "Women", must stand over the first too. A merged one may span both.
    private static bool SaysNothingNew(GridRow line, Block second, int shift) =>
        second
            .FigureColumns.Prepend(second.KeyColumn)
            .All(column =>
                line[column].Length == 0 || line[column] == line[column - shift] || line[column] == line[column - 1]
            );

    private static Block Join(Block first, Block second)
    {
        int shift = second.KeyColumn - first.KeyColumn;
        GridRow Moved(GridRow row) => row with { Cells = [.. row.Cells.Skip(shift)], ColumnShift = shift };
        RowsAround around = first.Around with
        {
            Among = [.. first.Around.Among, .. second.Around.Among.Select(Moved)],
            Below = [.. first.Around.Below, .. second.Around.Below.Select(Moved)],
        };
        return new Block(first.Sheet, first.Band, [.. first.Rows, .. second.Rows.Select(Moved)], around);
    }
}
