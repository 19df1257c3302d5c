namespace PricingGrid.Formats;

/// <summary>The columns of a sheet that belong to one column of keys: from <c>Left</c> up to, but not including, <c>Right</c>.</summary>
internal sealed record Band(RowKey Key, int KeyColumn, int Left, int Right)
{
    /// <summary>All but the key's.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(Left, Right - Left).Where(column => column != KeyColumn);

    /// <summary>Where figures may be: after the keys, unless those come last. Before them are titles, years and row numbers.</summary>
    public IEnumerable<int> FigureColumns =>
        KeyColumn == Right - 1 ? Columns : Columns.Where(column => column > KeyColumn);

    public IEnumerable<string> Figures(GridRow row) =>
        FigureColumns.TakeWhile(column => column < row.Cells.Length).Select(column => row[column]);

    public bool HeadsKeys(GridRow row) => Key.Header.IsMatch(row[KeyColumn]);
}
