using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Reads one cell as a calendar year: 2020, 2020.0, or 2036+ for the last of a scale.</summary>
internal static partial class YearCell
{
    private const string Year = "(?<year>1[6-9][0-9]{2}|2[0-2][0-9]{2})";

    public static int? Read(string cell) => YearOf(Bare().Match(cell));

    /// <summary>A header may also be X2020, as R writes it, qx_2020 or Male 2020.</summary>
    public static int? ReadHeader(string header) => Read(header) ?? YearOf(Prefixed().Match(header));

    /// <summary>The year in a title such as "Year of birth 1900".</summary>
    public static int? BirthYearIn(string title) => YearOf(Born().Match(title));

    private static int? YearOf(Match match) => match.Success ? int.Parse(match.Groups["year"].ValueSpan) : null;

    [GeneratedRegex($@"^{Year}([.,]0+|\s?\+)?$")]
    private static partial Regex Bare();

    [GeneratedRegex($@"^(x|y|yr|year|[qlm]_?x?|(fe)?males?|(wo)?men)[\s_.(]*{Year}\)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Prefixed();

    [GeneratedRegex(
        $@"(year of birth|birth year|born in|geburtsjahr(gang)?)[\s:,]*{Year}(?![-–0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Born();
}
