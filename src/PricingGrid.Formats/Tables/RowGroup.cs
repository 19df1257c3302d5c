using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The rows of one table, in a block that lists many: for each year, each sex, or each value of a column of text.</summary>
internal sealed partial record RowGroup(IReadOnlyList<GridRow> Rows, Choice? Year, Choice? Sex, string Label)
{
    /// <summary>The groups, and the columns that tell them apart.</summary>
    public static (List<RowGroup> Groups, int[] Columns) In(Block block)
    {
        var year = Find(block, YearHeader(), cell => YearIn(cell) is not null);
        var sex = Find(block, SexHeader(), cell => SexCell.Read(cell) is not null);
        var labels = Array.Empty<int>();
        var groups = Group();
        if (groups.Exists(group => group.Rows.DistinctBy(row => row[block.KeyColumn]).Count() < group.Rows.Count))
        {
            labels =
            [
                .. block.Columns.Where(column =>
                    column < block.FigureColumns[^1] && column != year && column != sex && IsLabel(block, column)
                ),
            ];
            groups = Group();
        }
        return (groups, [.. new[] { year, sex }.OfType<int>()]);

        List<RowGroup> Group() =>
            [
                .. block
                    .Rows.GroupBy(row =>
                        (
                            Year: Cell(row, year),
                            Sex: Cell(row, sex),
                            Label: string.Join(", ", labels.Select(column => row[column]))
                        )
                    )
                    .Select(group => new RowGroup(
                        [.. group],
                        YearChoice(group.Key.Year),
                        SexChoice(group.Key.Sex),
                        group.Key.Label
                    )),
            ];
    }

    /// <summary>The calendar year that a cell or a header names: 2020, 2020.0, or 2036+ for the last of a scale.</summary>
    public static int? YearIn(string cell) =>
        CalendarYear().Match(cell) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan) : null;

    private static string? Cell(GridRow row, int? column) => column is null ? null : row[column.Value];

    private static Choice? YearChoice(string? cell) => cell is null ? null : new Choice($"{YearIn(cell)}");

    private static Choice? SexChoice(string? cell) =>
        cell is null ? null : Choice.Of(SexCell.Read(cell)) ?? new Choice(cell);

    // A column of years needs no header before the ages, and no column of sexes does. A headed one may hold codes or "total" too.
    private static int? Find(Block block, Regex header, Func<string, bool> holds) =>
        block
            .Columns.Cast<int?>()
            .FirstOrDefault(each =>
            {
                var column = each!.Value;
                var isHeaded = header.IsMatch(block.Headers.Name(column));
                return block.Rows.All(row => holds(row[column]))
                    ? isHeaded || column < block.KeyColumn || !block.FigureColumns.Contains(column)
                    : isHeaded && header == SexHeader() && block.Rows.All(row => row[column].Length > 0);
            });

    private static bool IsLabel(Block block, int column) =>
        block.Rows.All(row => row[column].Length > 0 && !NumberCell.IsNumber(row[column]))
        && block.Rows.Any(row => row[column] != block.Rows[0][column]);

    [GeneratedRegex(@"^(1[6-9][0-9]{2}|2[0-2][0-9]{2})([.,]0+|\s?\+)?$")]
    private static partial Regex CalendarYear();

    [GeneratedRegex(
        @"(?<!\p{L})(year|jahr|année|año|anno|jaar|år|period|time|cohort)(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex YearHeader();

    [GeneratedRegex("^(sex|gender|geschlecht|sexe|sexo|sesso|geslacht|kön)$", RegexOptions.IgnoreCase)]
    private static partial Regex SexHeader();
}
