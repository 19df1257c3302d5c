using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a term is counted in.</summary>
internal enum TermUnit
{
    Years,
    Months,
    Weeks,
    Days,
}

/// <summary>A term as it is written.</summary>
/// <param name="Count">How many units.</param>
/// <param name="Unit">Null for a bare number.</param>
/// <param name="Series">For a coded term, what it shares with the other terms of its curve: DGS for DGS10. Otherwise empty.</param>
internal sealed record WrittenTerm(double Count, TermUnit? Unit, string Series = "")
{
    public double Years(TermUnit unitIfBare) =>
        (Unit ?? unitIfBare) switch
        {
            TermUnit.Months => Count / 12,
            TermUnit.Weeks => Count * 7 / 365,
            TermUnit.Days => Count / 365,
            _ => Count,
        };
}

/// <summary>Reads one cell as the term of a yield: 10, 0,5, 10 Yr, 30-year, 1.5 Mo, 4 weeks, or a code such as DGS10 or SR_1Y6M.</summary>
internal static partial class TermCell
{
    private const string Years = "y|yrs?|years?|j|jahren?|jahr|ans?|années?|años?|anos?|ann[io]|jaar|år|年|년";
    private const string Months = "m|mos?|mths?|months?|monaten?|monat|mois|mes|meses|mesi|maanden|[个ヶか]月|개월";
    private const string Weeks = "w|wks?|weeks?|wochen?|semaines?|semanas?";
    private const string Days = "d|days?|tagen?|tag|jours?|d[ií]as?|giorni";
    private const string AnyUnit = $"(?<years>{Years})|(?<months>{Months})|(?<weeks>{Weeks})|(?<days>{Days})";
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture;

    /// <summary>The cell in a column of terms, or null. A code must be one word, so that a note is not taken for a term.</summary>
    public static WrittenTerm? Read(string cell) =>
        ReadPlain(cell) ?? (!cell.Contains(' ') && ReadCode(cell) is { Unit: not null } code ? code : null);

    /// <summary>The term that a column's header names, or null. It may be a code of no known unit, as V10 is.</summary>
    public static WrittenTerm? ReadHeader(string header) => ReadPlain(header) ?? ReadCode(header);

    /// <summary>The one unit that the header of a column of terms names: Term (mo), maturity_years. A lone letter needs brackets.</summary>
    public static TermUnit? UnitNamedIn(string header) =>
        UnitWord().Matches(WordBreak().Replace(header, " ")).Select(UnitOf).Distinct().ToList() is [var only]
            ? only
            : null;

    private static WrittenTerm? ReadPlain(string cell) =>
        Plain().Match(cell) is { Success: true } match ? new WrittenTerm(CountOf(match), UnitOf(match)) : null;

    private static WrittenTerm? ReadCode(string cell)
    {
        if (!cell.AsSpan().ContainsAnyInRange('0', '9'))
            return null;
        if (InHundredths().Match(cell) is { Success: true } hundredths)
            return new WrittenTerm(CountOf(hundredths) / 100, TermUnit.Years, "ZC");
        if (CountThenUnit().Matches(cell) is [var token])
        {
            string series = $"{cell[..token.Index]} {cell[(token.Index + token.Length)..]}".Trim(' ', '_', '-', '.');
            if (token.Groups["more"].Success)
                return new WrittenTerm(
                    (12 * CountOf(token)) + int.Parse(token.Groups["more"].ValueSpan),
                    TermUnit.Months,
                    series
                );
            return new WrittenTerm(CountOf(token), UnitOf(token), series);
        }
        if (UnitThenCount().Match(cell) is { Success: true } unitFirst)
            return new WrittenTerm(
                CountOf(unitFirst),
                UnitOf(unitFirst),
                unitFirst.Groups["series"].Value.Trim('_', ' ')
            );
        if (NameThenCount().Match(cell) is not { Success: true } named)
            return null;
        string name = named.Groups["series"].Value;
        return new WrittenTerm(CountOf(named), SeriesInYears().IsMatch(name) ? TermUnit.Years : null, name);
    }

    private static double CountOf(Match match) =>
        double.Parse(match.Groups["count"].Value.Replace(',', '.').Replace('_', '.'));

    private static TermUnit? UnitOf(Match match) =>
        Enum.GetValues<TermUnit>()
            .Cast<TermUnit?>()
            .FirstOrDefault(unit => match.Groups[$"{unit}".ToLowerInvariant()].Success);

    [GeneratedRegex(
        $$"""^(?<count>([0-9]{1,5}([.,][0-9]{1,20})?|[.,][0-9]{1,20}) (e[-+]?0?[0-9])?) [-\s]* ({{AnyUnit}})? \.?$""",
        Options
    )]
    private static partial Regex Plain();

    // SR_10Y, CMT_6M, BC_1_5MONTH, X1.Yr, SR_1Y6M, "at 10-year constant maturity". Not 5Y5Y, a forward rate, or T10Y2Y, a spread.
    [GeneratedRegex(
        $$"""
            (?<![0-9]|[0-9][ym]) (?<count>[0-9]{1,3}([.,][0-9]{1,4}|_5)?) [-_.\s]?
            ((?<years>y)(?<more>[0-9]{1,2})m|{{AnyUnit}}) (?![\p{L}0-9])
            """,
        Options
    )]
    private static partial Regex CountThenUnit();

    // Y10, year_10, yield_m3, and the Federal Reserve's RIFLGFCM03_N.B.
    [GeneratedRegex(
        $$"""^(?<series>(\p{L}+[_\s])?|RIFL\p{L}+) ({{AnyUnit}}) [_\s]? (?<count>[0-9]{1,3}) (_N\.\p{L}+)?$""",
        Options
    )]
    private static partial Regex UnitThenCount();

    [GeneratedRegex(@"^(?<series>\p{L}[\p{L}_]{0,20}?) [_.\s]? (?<count>[0-9]{1,3}(\.[0-9]{1,4})?)$", Options)]
    private static partial Regex NameThenCount();

    // The Federal Reserve's and Bloomberg's series, which end in a number of years.
    [GeneratedRegex("^([DW]?GS|[DW]?FII|[DMW]SWP|(SVEN|TIPS)(Y|PY|F)|ACMY|THREEFY|USSW|EUSA|BPSW)$", Options)]
    private static partial Regex SeriesInYears();

    // The Bank of Canada writes a quarter of a year as ZC025YR.
    [GeneratedRegex("^ZC(?<count>[0-9]{3,4})YR$", Options)]
    private static partial Regex InHundredths();

    [GeneratedRegex($$"""(?<!\p{L}) ((?=\p{L}\p{L}|\P{IsBasicLatin})|(?<=[(\[_])) ({{AnyUnit}}) (?!\p{L})""", Options)]
    private static partial Regex UnitWord();

    // The joint in TermMonths.
    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();
}
