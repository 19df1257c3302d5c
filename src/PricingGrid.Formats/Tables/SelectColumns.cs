using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The columns of a block of select rates: one for each policy year in order, and perhaps one of ultimate rates.</summary>
internal sealed partial record SelectColumns(int[] Durations, int? Ultimate)
{
    /// <summary>Null unless the headers count policy years from 0 or 1.</summary>
    public static SelectColumns? In(Block block, int[] columns)
    {
        var durations = columns
            .Select(column => (Column: column, Year: DurationIn(block.Headers.Name(column))))
            .Where(each => each.Year is not null)
            .ToList();
        if (durations is not [{ Year: 0 or 1 } first, ..])
            return null;
        var ultimate = columns
            .Cast<int?>()
            .FirstOrDefault(column =>
                column > durations[^1].Column && UltimateHeader().IsMatch(block.Headers.Name(column.Value))
            );
        // The Society of Actuaries heads the one column of an aggregate table "1", and describes the table above.
        if (
            durations.Count == 1
            && ultimate is null
            && block.Headers.Property("AxisName")?.Contains("Duration") != true
            && !SelectTable.NamesOnlySelectAges(block.Headers.Property("Table Description") ?? "")
        )
            return null;
        return durations.Index().All(each => each.Item.Year == first.Year + each.Index)
            ? new SelectColumns([.. durations.Select(each => each.Column)], ultimate)
            : throw Refusal.OfContent(
                $"The select durations do not run 1, 2, 3, … above row {block.Rows[0].Number}. Keep one table, with a column for every policy year."
            );
    }

    /// <summary>With the ultimate rates in the same rows, both layouts are common, so the headers or the caller must say which.</summary>
    public RowAge RowAgeIn(Block block, Reading reading)
    {
        var names = string.Join(
            ' ',
            Durations.Append(Ultimate!.Value).Select(block.Headers.Name).Append(block.Headers.Key)
        );
        return reading.Selected<RowAge>("rowAge")
            ?? (
                AttainedWords().IsMatch(names) || SelectTable.NamesAttainedAges(block.Headers.Text) ? RowAge.Attained
                : IssueWords().IsMatch(names) ? RowAge.Issue
                : throw Reading.Ask<RowAge>(
                    "rowAge",
                    "A row of select rates could follow one issue age, or hold the lives of one attained age."
                )
            );
    }

    /// <summary>By how many years the ultimate rate's age is past its row's.</summary>
    public int UltimateOffset(Block block, RowAge rowAge) =>
        rowAge == RowAge.Attained || Reading.Fold(block.Headers.Name(Ultimate!.Value)) == "qx" ? 0 : Durations.Length;

    private static int? DurationIn(string header) =>
        DurationHeader().Match(header) is { Success: true } match
            ? (match.Groups["year"].Success ? int.Parse(match.Groups["year"].ValueSpan) : 0)
            : NumberCell.ReadWhole(header, 99);

    [GeneratedRegex(
        @"^((dur(ation|\.)?|(policy )?year)[\s_]*)?(?<year>[0-9]{1,2})$|^q_?\(?\[x(\s?[-−–]\s?[0-9]{1,2})?\](\s?\+\s?(?<year>[0-9]{1,2}))?\)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DurationHeader();

    [GeneratedRegex(
        @"^ult|^(dur(ations?|\.)?\s*)?[0-9]{1,2}\s?(\+|and over)$|^q_?\(?x(\s?\+\s?[0-9]{1,2})?\)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UltimateHeader();

    [GeneratedRegex(@"\[x\s?[-−–]|attained", RegexOptions.IgnoreCase)]
    private static partial Regex AttainedWords();

    [GeneratedRegex(@"\[x\]\s?\+|x\s?\+\s?[0-9]|issue|entry", RegexOptions.IgnoreCase)]
    private static partial Regex IssueWords();
}
