using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Tells what parts the cells of a text file.</summary>
internal static partial class Separator
{
    /// <summary>Stands for columns that are lined up with spaces.</summary>
    public const char Spaces = ' ';

    // In order of precedence: "a;1,5" holds one number either way, and a comma is the likeliest to be part of a cell.
    private const string Marks = "\t;|,";

    /// <summary>The one that a first line "sep=;" declares, or else the one that sets the most known headings apart, or else the most numbers.</summary>
    public static char Of(string sample, Func<string, bool>? isHeading = null)
    {
        var lines = sample.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        if (lines is [[_, _, _, _, var declared] first, ..] && IsDeclaration(first) && Marks.Contains(declared))
            return declared;
        if (
            isHeading is not null
            && Marks.Select(mark => (Mark: mark, Header: Header(lines, mark, isHeading))).MaxBy(each => each.Header)
                is { Header.Known: > 0 } headed
        )
            return headed.Mark;

        var unquoted = lines
            .Select(line =>
                Quoted()
                    .Replace(line, cell => cell.Groups[1].Value is var text && NumberCell.IsNumber(text) ? "0" : "text")
            )
            .ToList();
        var best = Marks.Select(mark => (Mark: mark, Score: Score(unquoted, mark))).MaxBy(each => each.Score);
        return lines.Sum(SpacedNumbers) > best.Score.Numbers ? Spaces : best.Mark;
    }

    public static bool IsDeclaration(string line) =>
        line.Length <= 5 && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase);

    /// <summary>A line of figures parts at every space. A header parts only at its wide gaps, if it has any, so "Death rate" stays whole.</summary>
    public static string[] SplitAtSpaces(string line)
    {
        var words = Words(line);
        var phrases = WideGap().Split(line.Trim());
        return [.. (phrases.Length == 1 || AreFigures(words) ? words : phrases).Select(cell => cell.Trim('"'))];
    }

    // Punctuation is no part of a heading, so "#,age" holds a known one under any mark. Only the comma parts it. Of equals, the upper line wins.
    private static (int Known, bool IsParted, int Height) Header(
        string[] lines,
        char mark,
        Func<string, bool> isHeading
    ) =>
        lines
            .Take(100)
            .Select((line, index) => (line.Split(mark).Count(isHeading), line.Contains(mark), -index))
            .DefaultIfEmpty()
            .Max();

    private static (int Numbers, int Lines) Score(List<string> lines, char mark)
    {
        var rows = lines
            .Select(line => line.Split(mark, StringSplitOptions.TrimEntries))
            .Where(cells => cells.Length > 1)
            .ToList();
        return (rows.Sum(cells => cells.Count(NumberCell.IsNumber)), rows.Count);
    }

    private static int SpacedNumbers(string line)
    {
        var words = Words(line);
        var hasMarks = line.AsSpan().ContainsAny("\t;|") || words.Any(word => word[0] == ',' || word[^1] == ',');
        return !hasMarks && words.Length > 1 && AreFigures(words) ? words.Count(NumberCell.IsNumber) : 0;
    }

    private static bool AreFigures(string[] words) => 2 * words.Count(NumberCell.IsNumber) >= words.Length;

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex("\"([^\"]*)\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"[ \t]{2,}|\t")]
    private static partial Regex WideGap();
}
