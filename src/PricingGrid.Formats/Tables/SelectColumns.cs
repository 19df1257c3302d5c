using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The columns of a block of select rates or survivors: one for each policy year in order, and perhaps one of ultimate figures.</summary>
internal sealed partial record SelectColumns(int[] Durations, int? Ultimate)
{
    /// <summary>Each run of headers that count policy years from 0 or 1. A block may have one for each sex, or for q and for l.</summary>
    public static List<SelectColumns> In(Block block, int[] columns)
    {
        var runs = new List<List<(int Column, int Year)>>();
        foreach (int column in columns)
        {
            if (DurationIn(block.Headers.Name(column)) is not { } year)
                continue;
            if (runs is [.., var run] && year == run[^1].Year + 1)
                run.Add((column, year));
            else if (year <= 1)
                runs.Add([(column, year)]);
            else if (runs.Count > 0)
                throw Refusal.OfContent(
                    $"The select durations do not run 1, 2, 3, … above {block.Rows[0].Place(column)}. A select table needs a column for every policy year. To read one column alone, set select.kind to aggregate."
                );
            else
                return [];
        }

        var found = new List<SelectColumns>();
        foreach ((int i, List<(int Column, int Year)> run) in runs.Index())
        {
            int end = i + 1 < runs.Count ? runs[i + 1][0].Column : int.MaxValue;
            int? ultimate = columns
                .Where(column => column > run[^1].Column && column < end && IsUltimate(block.Headers.Name(column)))
                .Cast<int?>()
                .FirstOrDefault();
            if (run.Count > 1 || ultimate is not null || IsDescribedAsSelect(block.Headers))
                found.Add(new SelectColumns([.. run.Select(each => each.Column)], ultimate));
        }
        return found;
    }

    public static bool IsUltimate(string header) => UltimateHeader().IsMatch(header);

    /// <summary>The age that the words of some headers put at the head of a row, if they say.</summary>
    public static RowAge? RowAgeNamedIn(string headers)
    {
        if (AttainedWords().IsMatch(headers))
            return RowAge.Attained;
        return IssueWords().IsMatch(headers) ? RowAge.Issue : null;
    }

    public static BadRequestException AskRowAge() =>
        Reading.Ask<RowAge>(
            "rowAge",
            "A row of select rates could follow one issue age, or hold the lives of one attained age."
        );

    /// <summary>Without an ultimate table of their own, both layouts are common, so the headers or the caller must say which.</summary>
    public RowAge RowAgeIn(Block block, Reading reading)
    {
        IEnumerable<string> names = Durations.Append(Ultimate ?? Durations[^1]).Select(block.Headers.Name);
        RowAge? named = SelectTable.NamesAttainedAges(block.Headers.Text)
            ? RowAge.Attained
            : RowAgeNamedIn(string.Join(' ', names.Append(block.Headers.Key)));
        return reading.Selected<RowAge>("rowAge") ?? named ?? throw AskRowAge();
    }

    /// <summary>By how many years the age of a column's figure is past its row's. Null for a column that is not one of these.</summary>
    public int? AgeOffset(int column, Block block, Reading reading)
    {
        int years = column == Ultimate ? Durations.Length : Array.IndexOf(Durations, column);
        if (years < 0)
            return null;
        bool isOfRowsAge = years == 0 || Reading.Fold(block.Headers.Name(column)) is "qx" or "lx";
        return isOfRowsAge || RowAgeIn(block, reading) == RowAge.Attained ? 0 : years;
    }

    // The Society of Actuaries heads the one column of an aggregate table "1", and describes the table above.
    private static bool IsDescribedAsSelect(Headers headers) =>
        headers.Property("AxisName")?.Contains("Duration") == true
        || SelectTable.NamesOnlySelectAges(headers.Property("Table Description") ?? "");

    private static int? DurationIn(string header)
    {
        if (DurationHeader().Match(header) is not { Success: true } match)
            return NumberCell.ReadWhole(header, 99);
        return match.Groups["year"].Success ? int.Parse(match.Groups["year"].ValueSpan) : 0;
    }

    [GeneratedRegex(
        @"^((dur(ation|\.)?|(policy )?year)[\s_]*)?(?<year>[0-9]{1,2})$|^[ql]_?[({]?\[x(\s?[-−–]\s?[0-9]{1,2})?\](\s?\+\s?(?<year>[0-9]{1,2}))?[)}]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DurationHeader();

    [GeneratedRegex(
        @"^ult|^(dur(ations?|\.)?\s*)?[0-9]{1,2}\s?(\+|and over)$|^[ql]_?[({]?x(\s?\+\s?[0-9]{1,2})?[)}]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UltimateHeader();

    [GeneratedRegex(@"\[x\s?[-−–]|attained", RegexOptions.IgnoreCase)]
    private static partial Regex AttainedWords();

    [GeneratedRegex(@"\[x\]\s?\+|x\s?\+\s?[0-9]|issue|entry", RegexOptions.IgnoreCase)]
    private static partial Regex IssueWords();
}
