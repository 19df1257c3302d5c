using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Reads one cell as the whole age at which a table's row starts: 65, 65.0, 65 years, 65–66, 110+, 100 and over, under 1.</summary>
internal static partial class AgeCell
{
    // Some tables run past the oldest age that is priced.
    private const int Oldest = 150;

    public static int? Read(string cell)
    {
        if (Infancy().IsMatch(cell))
            return 0;
        return
            Spelling().Match(cell) is { Success: true } match
            && int.Parse(match.Groups["age"].ValueSpan) is <= Oldest and var age
            ? age
            : NumberCell.ReadWhole(cell, Oldest);
    }

    [GeneratedRegex(
        @"^(<|under|less than|unter|moins d['’e]|menos de|menores de|y_lt)\s*(1|one|un)(\s*(year|jahr|an|año|ano))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Infancy();

    [GeneratedRegex(
        """
            ^(age[\s_]?|y|y_ge|>=|≥|'|\[)?\s? (?<age>[0-9]{1,3}) ([.,]0+)? \]? (\s?([-–]|to)\s?[0-9]{1,3})?
            (\s*(years?|yrs?|jahre?|ans?|años?|anos?|ann[io]|jaar|år|lat|let|歳|岁|歲|세))?
            (\s*(\+|[-–]|\*|plus|以上|이상|(and|or|&|und|oder|et|ou|y|o|e|of|en|og|och|eller)\s\p{L}+))? (\s(years|jahre|ans|años))?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();
}
