namespace PricingGrid.Formats;

/// <summary>Why a column is taken for keys, strongest first.</summary>
internal enum KeyEvidence
{
    /// <summary>The caller named it.</summary>
    Named,

    /// <summary>Its header says so, or its cells do, as 10Y does.</summary>
    Stated,

    /// <summary>Its numbers run as keys do, and no other column's do.</summary>
    Inferred,
}

/// <summary>The columns of a sheet that belong to one column of keys: from <c>Left</c> up to, but not including, <c>Right</c>.</summary>
internal sealed record Band(RowKey Key, KeyEvidence Evidence, int KeyColumn, int Left, int Right)
{
    /// <summary>Columns that hold no figures though they hold numbers: a second column of keys, or one that <c>select.where</c> names.</summary>
    public IReadOnlyCollection<int> Labels { get; init; } = [];

    /// <summary>Before the keys are titles, years and row numbers, unless the keys come last or the caller names both columns.</summary>
    public bool HasFiguresOnLeft { get; init; } = KeyColumn == Right - 1;

    /// <summary>All but the key's.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(Left, Right - Left).Where(column => column != KeyColumn);

    /// <summary>Where figures may be.</summary>
    public IEnumerable<int> FigureColumns =>
        Columns.Where(column => (HasFiguresOnLeft || column > KeyColumn) && !Labels.Contains(column));

    public IEnumerable<string> Figures(GridRow row) =>
        FigureColumns.TakeWhile(column => column < row.Cells.Length).Select(column => row[column]);

    public bool HeadsKeys(GridRow row) =>
        Key.Header.IsMatch(row[KeyColumn])
        || (Key.LesserHeader.IsMatch(row[KeyColumn]) && Figures(row).Any(cell => cell.Length > 0));

    /// <summary>A range that is merged from the keys across the figures is a title or a note, and heads no column.</summary>
    public GridRow WithoutMergedTitle(GridRow row)
    {
        if (row.MergedFromLeft is not { } merged || !merged.Contains(KeyColumn + 1))
            return row;
        string[] cells = [.. row.Cells];
        for (int column = KeyColumn + 1; column < cells.Length && merged.Contains(column); column++)
            cells[column] = "";
        for (
            int column = KeyColumn;
            column > 0 && merged.Contains(column) && !Key.Header.IsMatch(row[column]);
            column--
        )
            cells[column] = "";
        return row with { Cells = cells[..(1 + Array.FindLastIndex(cells, cell => cell.Length > 0))] };
    }
}
