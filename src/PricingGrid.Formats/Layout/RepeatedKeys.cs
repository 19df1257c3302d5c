namespace PricingGrid.Formats;

/// <summary>In a long layout each age or term comes many times. This finds the columns that tell its rows apart.</summary>
internal static class RepeatedKeys
{
    private const int MaxLabelsTried = 30;

    public static bool Occur(Block block, IReadOnlyList<GridRow> rows) =>
        rows.DistinctBy(block.KeyOf).Count() < rows.Count;

    /// <summary>The fewest and coarsest of some columns that, with the key and the <paramref name="known"/> columns, tell the most rows apart.</summary>
    public static List<int> Labels(
        Block block,
        IReadOnlyList<GridRow> rows,
        IEnumerable<int> columns,
        params int[] known
    )
    {
        List<int> chosen = [];
        int CountApart(IEnumerable<int> labels) =>
            rows.DistinctBy(row =>
                    string.Join('\n', labels.Concat(known).Append(block.KeyColumn).Select(column => row[column]))
                )
                .Count();

        int apart = CountApart(chosen);
        var coarsestFirst = columns
            .Select(column => (Column: column, Values: rows.DistinctBy(row => row[column]).Count()))
            .Where(each => each.Values > 1 && each.Values < rows.Count)
            .OrderBy(each => each.Values)
            .Take(MaxLabelsTried);
        foreach ((int column, _) in coarsestFirst.TakeWhile(_ => apart < rows.Count))
        {
            int withIt = CountApart(chosen.Append(column));
            if (withIt == apart)
                continue;
            chosen.Add(column);
            apart = withIt;
        }
        return [.. chosen.Order()];
    }

    /// <summary>A row's labels as <c>select.where</c> takes them, after any conditions that are already selected.</summary>
    public static string Condition(Block block, GridRow row, IEnumerable<int> labels)
    {
        string NameOf(int column) =>
            block.Headers.Name(column) is { Length: > 0 } name && !name.AsSpan().ContainsAny(",=\n")
                ? name
                : block.Sheet.LetterOf(column);
        IEnumerable<string> selected = block.Sheet.Filters.Select(filter => $"{NameOf(filter.Key)}={filter.Value}");
        return string.Join(',', selected.Concat(labels.Select(column => $"{NameOf(column)}={row[column]}")));
    }

    /// <summary>Refuses rows that hold several sets of figures, with the conditions that would pick one.</summary>
    public static void Check(
        Block block,
        IReadOnlyList<GridRow> rows,
        IReadOnlyList<int> figureColumns,
        params int[] known
    )
    {
        string KeyOf(GridRow row) => string.Join('\n', known.Append(block.KeyColumn).Select(column => row[column]));
        bool differ = rows.GroupBy(KeyOf)
            .Any(repeats => figureColumns.Any(column => repeats.DistinctBy(row => row[column]).Skip(1).Any()));
        if (!differ || block.Sheet.TransposedFrom is not null)
            return;

        IEnumerable<int> columns = block
            .Columns.Except(figureColumns)
            .Except(known)
            .Where(column => rows.All(row => IsLabel(row[column])));
        if (Labels(block, rows, columns, known) is not [_, ..] labels)
            return;
        IEnumerable<Choice?> choices = rows.Select(row => Choice.Of(Condition(block, row, labels)));
        throw Refusal.OfSelect(
            "where",
            $"The rows hold several sets of figures, so say where yours are. Choose one of: {Chooser.List(choices)}."
        );
    }

    private static bool IsLabel(string cell) =>
        NumberCell.Read(cell, DecimalMark.Point) is not { } number || decimal.IsInteger(number.Value);
}
