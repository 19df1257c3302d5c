using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The phrases that forms of payment are made of, in small letters with no accents, and with "and" for an ampersand.</summary>
internal static class FormPhrases
{
    private const string Figure = "(?<figure>[0-9]{1,3}([.,][0-9]+)?)";

    /// <summary>A word, a figure, a fraction or a percent sign. Any other sign but plain punctuation is kept, so that it is not passed over.</summary>
    public static readonly Regex Token = new(@"\p{L}+|[0-9]+([.,/][0-9]+)?|[^\s\-–_.,;:/()'’]");

    public static readonly Regex CashRefund = Phrase(
        "(annuity)?cash ?refund(annuity)?|value protect(ed|ion)|capital protected|beitragsruckgewahr"
    );
    public static readonly Regex InstalmentRefund = Phrase("install?ment ?refund(annuity)?");
    public static readonly Regex DecreasingBequest = Phrase("decreasing ?bequest(annuity)?");

    public static readonly Regex LastSurvivor = Phrase("last survivor|jlls|second death");
    public static readonly Regex JointAndSurvivor = Phrase("j and s|j s|js|jsa|qjsa|j and sa");
    public static readonly Regex TwoLives = Phrase(
        "joint|jt|jl|survivor(ship)?|surv|contingent( annuitant)?|spouse( s)?( pension)?|reversion|reversible"
            + "|hinterbliebenenrente|witwenrente|dos vidas|deux tetes"
    );
    public static readonly Regex OneLife = Phrase(
        "single( ?life)?|straight life|sla|sl|(non|sans|sin|no) (reversible|reversion)|una vida|une tete"
    );
    public static readonly Regex LifeOnly = Phrase("life ?only(annuity)?|lo|(life )?no refund");
    public static readonly Regex ForLife = Phrase(
        "(whole )?life(time|annuity)?|la|spia|immediate|viagere?|leibrente|lebenslange?|vitalicia"
    );

    public static readonly Regex CertainOnly = Phrase("certain only|annuity certain|fixed period");
    public static readonly Regex PeriodCertain = Phrase("(period|term) certain");
    public static readonly Regex CertainAndLife = Phrase("c and [lc]|c [lc]|cl|cc|ycl|ycc|continuous");
    public static readonly Regex Certain = Phrase(
        "(period |term )?certain|guaranteed?|gtd|garanti(e|es|s)?|(renten)?garantiezeit|garantizad[oa]s?|ciertos?"
    );
    public static readonly Regex Temporary = Phrase("temporary|temporaire|temporal");
    public static readonly Regex Deferred = Phrase("deferred|dia|differee|aufgeschobene|diferida");
    public static readonly Regex Due = Phrase("due");

    public static readonly Regex TwoThirds = Phrase("(66 2/3|2/3|66[.,]6*7|66[.,]66+|66|67)( %)?(?! (year|month))");
    public static readonly Regex OneThird = Phrase("(33 1/3|1/3|33[.,]3+)( %)?");
    public static readonly Regex Fraction = Phrase("(?<top>[13])/(?<bottom>[24])");
    public static readonly Regex Percentage = Phrase($"{Figure} (%|percent|pct)");
    public static readonly Regex UsualShare = Phrase("(?<figure>50|75|100)(?! (years?|months?|payments))");
    public static readonly Regex BareShare = Phrase("(?<figure>2[5-9]|[3-9][0-9]|100)");

    public static readonly Regex Months = Phrase(
        $"{Figure} (months?|mos?|mths?|m|monthly payments|mois|monaten?|meses)"
    );
    public static readonly Regex Years = Phrase($"{Figure} (years?|yrs?|y|ans|annees|annuites|jahren?|anos)");

    // With no unit, 120 can only be months and 10 only years. 12, 24 and 36 could be either.
    public static readonly Regex BareMonths = Phrase("(?<figure>60|120|180|240|300|360)");
    public static readonly Regex BareYears = Phrase("(?<figure>[1-9]|1[013-9]|2[0-35-9]|30)");

    public static readonly Regex Filler = Phrase(
        "and|with|w|for|to|of|a|annuity|pension|income|benefit|option|period|payments|thereafter|qualified|level"
            + "|rente|avec|de|mit|und|renta|con|y|al"
    );

    private static Regex Phrase(string words) => new($@"(?<!\S)({words})(?!\S)", RegexOptions.ExplicitCapture);
}
