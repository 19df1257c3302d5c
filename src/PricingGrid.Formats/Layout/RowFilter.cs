using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Keeps the rows of a long layout that <c>select.where</c> asks for, and the headers above them.</summary>
internal sealed partial class RowFilter
{
    private const int MaxConditions = 20;

    private readonly List<(string Column, string Value)> conditions = [];

    private RowFilter(string text)
    {
        foreach (string condition in Comma().Split(text.Trim('"')))
        {
            if (condition.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] column, var value])
                throw Refusal.OfSelect("where", $"{Text.Quoted(condition)} is not a condition, as Name=EURIBOR is.");
            conditions.Add((column, value));
        }
        if (conditions.Count > MaxConditions)
            throw Refusal.OfSelect("where", $"At most {MaxConditions} conditions are taken.");
    }

    /// <summary>Why the conditions keep no row, until they keep one in some sheet.</summary>
    public BadRequestException? Mismatch { get; private set; }

    private bool HasMatched { get; set; }

    public static RowFilter? Of(Reading reading) => reading.Selected("where") is { } text ? new RowFilter(text) : null;

    /// <summary>Null if the sheet has no such columns, or no such rows.</summary>
    public LoadedSheet? Apply(LoadedSheet sheet)
    {
        var filters = new Dictionary<int, string>();
        int headerCount = 0;
        foreach ((string name, string value) in conditions)
        {
            if (ColumnNamed(sheet, name) is not var (column, headerRows))
                return Fail($"No column has the header or the letter {Text.Quoted(name)}.", isWeakCause: true);
            if (!filters.TryAdd(column, value))
                return Fail($"The column {Text.Quoted(name)} is named twice.");
            headerCount = Math.Max(headerCount, headerRows);
        }

        // A second line of headers, such as one of units, has no figure in it.
        headerCount += sheet.Rows.Skip(headerCount).TakeWhile(row => !row.Cells.Any(NumberCell.IsNumber)).Count();
        List<GridRow> rows = [.. sheet.Rows.Skip(headerCount)];
        foreach (((int column, string value), (string name, _)) in filters.Zip(conditions))
        {
            List<GridRow> kept = rows.FindAll(row => Matches(row[column], value));
            if (kept.Count == 0)
            {
                IEnumerable<Choice?> choices = rows.Where(row => row[column].Length > 0)
                    .Select(row => Choice.Of($"{name}={row[column]}"));
                return Fail($"No row has {Text.Quoted($"{name}={value}")}. Choose one of: {Chooser.List(choices)}.");
            }
            rows = kept;
        }
        HasMatched = true;
        Mismatch = null;
        return sheet with { Rows = [.. sheet.Rows.Take(headerCount), .. rows], Filters = filters };
    }

    /// <summary>The column, and how many rows reach down to its header.</summary>
    private static (int Column, int HeaderRows)? ColumnNamed(LoadedSheet sheet, string name)
    {
        List<GridRow> top = [.. sheet.Rows.Take(BlockFinder.MaxLinesAbove)];
        // A single letter among figures is a code, as M is, and not a header.
        bool IsHeader(GridRow row) => name.Length > 1 || !row.Cells.Any(NumberCell.IsNumber);
        foreach ((int index, GridRow row) in top.Index())
        {
            int column = Array.FindIndex(row.Cells, cell => cell == name || IsLike(cell, name));
            if (column >= 0 && row.Cells.Length > 1 && IsHeader(row))
                return (column, index + 1);
        }
        if (GridRow.ColumnOf(name) is not { } lettered || lettered >= sheet.Width)
            return null;
        int heading = top.FindIndex(row => row.Cells.Any(cell => RowKey.All.Any(key => key.Header.IsMatch(cell))));
        return (lettered, heading + 1);
    }

    private static bool IsLike(string cell, string name) =>
        Reading.Fold(name) is { Length: > 0 } folded && Reading.Fold(cell) == folded;

    // Signs are kept, so that AA+ is not AA.
    private static bool Matches(string cell, string value) =>
        cell.Equals(value, StringComparison.OrdinalIgnoreCase)
        || (value is [.. var start, '*'] && cell.StartsWith(start, StringComparison.OrdinalIgnoreCase))
        || (
            NumberCell.Read(value, DecimalMark.Point) is { } number
            && NumberCell.Read(cell, DecimalMark.Point) == number
        );

    private LoadedSheet? Fail(string cause, bool isWeakCause = false)
    {
        if (!HasMatched && (Mismatch is null || !isWeakCause))
            Mismatch = Refusal.OfSelect("where", cause);
        return null;
    }

    // A comma parts two conditions only where a name and an equals sign follow it, so a value may hold one.
    [GeneratedRegex(",(?=[^,=]+=)")]
    private static partial Regex Comma();
}
