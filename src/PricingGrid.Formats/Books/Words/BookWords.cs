using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

internal enum MemberStatus
{
    Unknown,
    Active,
    Deferred,
    InPayment,
    Dead,
    Ended,
}

/// <summary>What a cell says of the schedule: "monthly", "in advance", or both.</summary>
internal sealed record Schedule(Frequency Frequency, Timing Timing);

/// <summary>The words that a book's cells may use, in English, French, German and Spanish. Each reader gives null for a word that is not known.</summary>
internal static partial class BookWords
{
    private const int LongestWord = 100;

    /// <summary>Whether a cell takes its default. #N/A and NaN do not: they are what a failed formula leaves.</summary>
    /// <remarks>It is asked of each cell of a million rows, and the first letter nearly always answers.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsBlank(string cell) =>
        cell.Length == 0 || (cell[0] is '-' or '.' or ':' or 'n' or 'N' or > '~' && IsPlaceholder(cell));

    /// <summary>Whether a cell is blank, zero or "no", so that the term which its column states does not arise.</summary>
    public static bool SaysNothing(string cell) =>
        IsBlank(cell)
        || IsNone(cell)
        || NumberCell.Read(MoneyCell.WithoutCurrency(cell), DecimalMark.Point) is { Value: 0 };

    /// <summary>The same for a column that may hold dates, which has placeholders of its own.</summary>
    public static bool SaysNothingOrNoDate(string cell) => SaysNothing(cell) || DateCell.IsPlaceholder(cell);

    /// <summary>Whether a cell says in words that there is no guarantee, increase or share.</summary>
    public static bool IsNone(string cell) =>
        Word(cell)
            is "none"
                or "nil"
                or "no"
                or "n"
                or "false"
                or "level"
                or "flat"
                or "nocola"
                or "noguarantee"
                or "non"
                or "aucun"
                or "aucune"
                or "nein"
                or "keine"
                or "ninguno"
                or "ninguna";

    /// <summary>Whether a cell names an index of prices, with no cap or floor.</summary>
    public static bool IsIndex(string cell) =>
        Word(cell).Replace("linked", "")
            is "rpi"
                or "cpi"
                or "cpih"
                or "ipc"
                or "vpi"
                or "inflation"
                or "index"
                or "indexed";

    public static bool IsForLife(string cell) =>
        Word(cell) is "life" or "lifetime" or "forlife" or "wholelife" or "viagere" or "lebenslang" or "vitalicia";

    public static bool? Flag(string cell) =>
        (NumberCell.ReadWhole(cell, most: 1), Word(cell)) switch
        {
            (1, _) or (_, "y" or "yes" or "t" or "true" or "oui" or "vrai" or "ja" or "wahr" or "si" or "verdadero") =>
                true,
            (0, _) or (_, "n" or "no" or "f" or "false" or "non" or "faux" or "nein" or "falsch" or "falso") => false,
            _ => null,
        };

    public static bool? JointFlag(string cell) =>
        Word(cell) switch
        {
            "j" or "jl" or "joint" or "jointlife" => true,
            "s" or "sl" or "single" or "singlelife" => false,
            _ => Flag(cell),
        };

    public static bool? IsMarried(string cell) =>
        Word(cell) switch
        {
            "m"
            or "married"
            or "civilpartner"
            or "civilpartnership"
            or "marie"
            or "mariee"
            or "verheiratet"
            or "casado"
            or "casada" => true,
            "s"
            or "single"
            or "unmarried"
            or "notmarried"
            or "d"
            or "divorced"
            or "w"
            or "widow"
            or "widower"
            or "widowed" => false,
            "celibataire" or "divorce" or "divorcee" or "veuf" or "veuve" or "ledig" or "geschieden" or "verwitwet" =>
                false,
            "soltero" or "soltera" or "divorciado" or "divorciada" or "viudo" or "viuda" => false,
            _ => Flag(cell),
        };

    /// <summary>The sex that a word names, taking M for a man. <see cref="SexCodes"/> judges the single letters.</summary>
    public static Sex? SexOf(string cell) =>
        Word(cell) switch
        {
            "u" or "x" or "unisex" or "unknown" => Sex.Unspecified,
            "sexmale" or "masculin" or "mann" or "mannlich" or "maennlich" or "varon" => Sex.Male,
            "sexfemale" or "feminin" or "frau" or "femenina" => Sex.Female,
            // A table's header, as qx_m, is no sex of a person.
            ['q' or 'l', ..] => null,
            var word => SexCell.Read(word),
        };

    public static MemberStatus StatusOf(string cell) =>
        Word(cell) switch
        {
            "active" or "actif" or "aktiv" or "aktiver" or "activo" => MemberStatus.Active,
            "deferred" or "deferredmember" or "deferredpensioner" or "deferredvested" or "preserved" =>
                MemberStatus.Deferred,
            "terminatedvested" or "termvested" or "vestedterminated" or "vestedterm" or "tv" or "vt" =>
                MemberStatus.Deferred,
            "differe" or "anwarter" or "anwartschaft" or "diferido" => MemberStatus.Deferred,
            "retired" or "retiree" or "pensioner" or "inpay" or "inpayment" or "inpaystatus" or "inpayout" =>
                MemberStatus.InPayment,
            "beneficiary" or "survivor" or "widow" or "widower" or "dependant" or "survivingspouse" =>
                MemberStatus.InPayment,
            "retraite" or "rentier" or "rentner" or "jubilado" or "pensionista" => MemberStatus.InPayment,
            "deceased" or "dead" or "died" or "death" or "decede" or "verstorben" or "fallecido" => MemberStatus.Dead,
            "lapsed" or "surrendered" or "cancelled" or "canceled" or "expired" or "commuted" => MemberStatus.Ended,
            "cashedout" or "paidout" or "transferredout" or "nonvested" or "terminatednonvested" => MemberStatus.Ended,
            _ => MemberStatus.Unknown,
        };

    public static bool IsPaymentMethod(string cell) =>
        Word(cell)
            is "check"
                or "cheque"
                or "eft"
                or "ach"
                or "bacs"
                or "wire"
                or "cash"
                or "directdeposit"
                or "directcredit"
                or "transfer"
                or "banktransfer"
                or "sepa"
                or "virement"
                or "uberweisung"
                or "transferencia";

    /// <summary>Null unless all of the cell is a frequency, a timing, or one and then the other.</summary>
    public static Schedule? ScheduleOf(string cell)
    {
        Frequency counted = NumberCell.ReadWhole(cell, most: 12) switch
        {
            12 => Frequency.Monthly,
            4 => Frequency.Quarterly,
            2 => Frequency.Semiannual,
            1 => Frequency.Annual,
            _ => Frequency.Unspecified,
        };
        if (counted != Frequency.Unspecified)
            return new Schedule(counted, Timing.Unspecified);
        if (Word(cell) is not [_, ..] word || ScheduleWords().Match(word) is not { Success: true } match)
            return null;

        bool Has(string group) => match.Groups[group].Success;
        Frequency frequency =
            Has("monthly") ? Frequency.Monthly
            : Has("quarterly") ? Frequency.Quarterly
            : Has("semiannual") ? Frequency.Semiannual
            : Has("annual") ? Frequency.Annual
            : Has("continuous") ? Frequency.Continuous
            : Frequency.Unspecified;
        Timing timing =
            Has("advance") ? Timing.Advance
            : Has("arrears") ? Timing.Arrears
            : Timing.Unspecified;
        return new Schedule(frequency, timing);
    }

    /// <summary>The cell's letters as one plain word. Empty if it has a digit, so that no word is pieced together from a figure.</summary>
    public static string Word(string cell) =>
        cell.Length > LongestWord || cell.Any(char.IsDigit) || cell.StartsWith('#') ? "" : PlainWords.Joined(cell);

    private static bool IsPlaceholder(string cell) =>
        !cell.Equals("NaN", StringComparison.OrdinalIgnoreCase) && NumberCell.IsMissing(cell);

    [GeneratedRegex(
        """
            ^( (frequency)?
               ( (?<monthly>    m|mo|mth|mthly|month|monthly|mensuel(le)?|monatlich|mensual)
               | (?<quarterly>  q|qtr|qtrly|quarter|quarterly|trimestriel(le)?|viertelja(e)?hrlich|trimestral)
               | (?<semiannual> sa|hy|semi|semiannual(ly)?|halfyearly|semestriel(le)?|halbja(e)?hrlich|semestral)
               | (?<annual>     a|y|year|yearly|annual(ly)?|annuel(le)?|ja(e)?hrlich|anual)
               | (?<continuous> continuous(ly)?) ) )??
             ( (timing)?
               ( (?<advance> (in)?advance|due|annuitydue|d?avance|(a?terme)?aechoir|vorschu(e)?ssig|prepagable|anticipad[oa])
               | (?<arrears> (in)?arrears?|(a?terme)?echu|nachschu(e)?ssig|post?pagable|vencid[oa]) ) )?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ScheduleWords();
}
