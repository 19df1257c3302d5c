using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Reads one cell as the term of a yield: 10, 0,5, 10 Yr, 10Y, 30-year, 1.5 Mo, 4 weeks, 91 days.</summary>
internal static partial class TermCell
{
    /// <summary>The term in years, or null. A bare number is in the period that <paramref name="header"/> names, or else in years.</summary>
    public static double? Read(string cell, string header = "")
    {
        if (Spelling().Match(cell) is not { Success: true } match)
            return null;
        var count = double.Parse(match.Groups["count"].Value.Replace(',', '.') + match.Groups["exponent"].Value);
        var period = match.Groups["period"].Success ? match.Groups["period"].Value : Period().Match(header).Value;
        return period.ToLowerInvariant() switch
        {
            ['m', ..] => count / 12,
            ['w', ..] => count * 7 / 365,
            ['d' or 't', ..] => count / 365,
            _ => count,
        };
    }

    [GeneratedRegex(
        """
            ^(?<count>[0-9]{1,5}([.,][0-9]{1,20})?|[.,][0-9]{1,20}) (?<exponent>e[-+]?0?[0-9])? [-\s]*
            (?<period>y|yrs?|years?|j|jahre?|ans?|m|mos?|mths?|months?|monate?|mois|w|wks?|weeks?|d|days?|tage?)? \.?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();

    [GeneratedRegex(@"(?<!\p{L})(months?|monaten?|mois|weeks?|days?|tagen?)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex Period();
}
