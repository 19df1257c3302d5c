using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>
/// Reads the sexes that a set of headers or cells names. M is a man in English and a woman in Spanish,
/// so a code is judged together with the others of its set.
/// </summary>
internal sealed partial class SexLabels
{
    // Man and woman in English or French, German, French again, Spanish or Portuguese, and the Nordic languages or Polish;
    // and the actuary's qx and qy. V and M are left alone: they are vrouw and man in Dutch, but varón and mujer in Spanish.
    private static readonly string[] MaleThenFemale = ["MF", "MW", "HF", "HM", "MK", "XY"];

    private readonly string? pair;
    private readonly bool isLoneM;
    private readonly bool hasSuffixes;

    public SexLabels(IEnumerable<string> labels)
    {
        List<string> distinct = [.. labels.Distinct()];
        // A last letter may only number the tables, so it counts as a code only if some label ends in M.
        hasSuffixes = distinct.Exists(label => SuffixOf(label) == 'M');
        HashSet<char> codes = [.. distinct.Select(CodeIn).OfType<char>()];
        string[] pairs = Array.FindAll(MaleThenFemale, each => each.All(codes.Contains));
        pair = pairs.Length == 1 || pairs is [_, "XY"] ? pairs[0] : null;
        isLoneM = pair is null && codes.Contains('M') && !codes.Overlaps("HV");
    }

    /// <summary>Null where the text names neither sex in words, and <see cref="Sex.Unspecified"/> where it names both.</summary>
    public static Sex? InWords(string text)
    {
        if (Code().IsMatch(text) && char.ToUpperInvariant(text[^1]) == 'M')
            return null;
        return SexCell.Read(text)
            ?? (Male().IsMatch(text), Female().IsMatch(text)) switch
            {
                (true, true) => Sex.Unspecified,
                (true, false) => Sex.Male,
                (false, true) => Sex.Female,
                _ => null,
            };
    }

    /// <summary>The sex of the first of some labels that names one, nearest first. Words come before codes.</summary>
    public Choice? Of(params IReadOnlyList<string> labels)
    {
        if (
            labels.Where(label => CodeIn(label) is null).Select(InWords).FirstOrDefault(sex => sex is not null) is
            { } named
        )
            return Choice.Of(named);
        foreach (char code in labels.Select(CodeIn).OfType<char>())
        {
            if (SexOf(code) is not { } sex)
                continue;
            // Where M is a woman, a selection of "M" could mean either.
            string[] aliases = [$"{sex}", $"{sex}"[..1], $"{code}"];
            if (pair == "HM")
                aliases = Array.FindAll(aliases, alias => alias != "M");
            return new Choice(Reading.Spell(sex), aliases) { IsInferred = pair is not ("MF" or "MW") };
        }
        return null;
    }

    private static char? SuffixOf(string label) =>
        label is [_, _, .., '_' or ' ' or '-' or '.', var last]
        && "MFWH".Contains(char.ToUpperInvariant(last))
        && InWords(label) is null
            ? char.ToUpperInvariant(last)
            : null;

    private char? CodeIn(string label)
    {
        if (Code().Match(label) is { Success: true } match)
            return char.ToUpperInvariant(match.Groups["code"].Value[0]);
        return hasSuffixes ? SuffixOf(label) : null;
    }

    private Sex? SexOf(char code) =>
        pair?.IndexOf(code) switch
        {
            0 => Sex.Male,
            1 => Sex.Female,
            _ when code == 'M' && isLoneM => Sex.Male,
            _ => code is 'F' or 'W' ? Sex.Female : null,
        };

    // M, qx_m, qxF, M_lx; and the x and y of qx and qy(2012).
    [GeneratedRegex(
        @"^([ql]_?x?[-_.\s]?)?\(?(?<code>[mfwhkv])\)?$|^(?<code>[mfwhkv])[-_.\s][ql]_?x$|^[ql]_?(?<code>[xy])(\s?\([0-9]+\))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Code();

    [GeneratedRegex(
        @"(?<!\p{L})(varon(es)?|homem|uomini|mænd|menn|miehet|mężczyźni|muži|мужчины)(?!\p{L})|男|남자|남성",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Male();

    [GeneratedRegex(
        @"(?<!\p{L})(mulher|feminino|donne|kvinder|naiset|kobiety|ženy|женщины)(?!\p{L})|女|여자|여성",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Female();
}
