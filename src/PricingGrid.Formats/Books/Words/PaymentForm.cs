using System.Globalization;
using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

internal enum Lives
{
    /// <summary>"Life" and "cash refund" are sold on one life or on two.</summary>
    NotStated,
    Single,
    Joint,
}

internal enum DeathBenefitKind
{
    None,
    CashRefund,
    InstalmentRefund,
    DecreasingBequest,
}

/// <summary>
/// What a form of payment says: "SLA", "10 C&amp;L", "J&amp;S 66 2/3", "Joint life with cash refund".
/// Every word and figure of the cell must be accounted for, since one left over, as in "50% J&amp;S pop-up", is another contract.
/// </summary>
internal sealed record PaymentForm
{
    private const int LongestForm = 100;

    public static PaymentForm Life { get; } = new();

    private static Dictionary<string, PaymentForm> Commonest { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["life"] = Life,
            ["cash refund"] = new() { DeathBenefit = DeathBenefitKind.CashRefund },
            ["instalment refund"] = new() { DeathBenefit = DeathBenefitKind.InstalmentRefund },
        };

    public Lives Lives { get; private init; }

    /// <summary>Whether it says "single" in so many words. "10 C&amp;L" is on one life without doing so.</summary>
    public bool NamesOneLife { get; private init; }

    public double? PartnerShare { get; private init; }

    /// <summary>Whether it is a pension's joint and survivor form, under which the partner gets nothing if the member dies before the start.</summary>
    public bool IsContingent { get; private init; }

    public double? CertainYears { get; private init; }

    public double? TermYears { get; private init; }

    public DeathBenefitKind DeathBenefit { get; private init; }

    /// <summary>Whether it has a certain period of unstated length, which another column must then give.</summary>
    public bool NeedsCertainPeriod { get; private init; }

    public bool NeedsTerm { get; private init; }

    public bool NeedsStart { get; private init; }

    public bool IsInAdvance { get; private init; }

    /// <summary>Whether it says anything of when the income is paid.</summary>
    public bool StatesSchedule =>
        CertainYears is not null
        || TermYears is not null
        || NeedsCertainPeriod
        || NeedsTerm
        || NeedsStart
        || IsInAdvance;

    /// <summary>Null unless all of the cell is understood.</summary>
    public static PaymentForm? Read(string cell)
    {
        if (cell.Length > LongestForm || cell.StartsWith('#'))
            return null;

        // The phrases take a while to build, and most lists of quotes need none of them.
        if (Commonest.TryGetValue(cell, out PaymentForm? common))
            return common;

        var words = new Words(cell);
        DeathBenefitKind deathBenefit = TakeDeathBenefit(words);
        bool isSingle = words.TakeAll(FormPhrases.OneLife);
        bool isLastSurvivor = words.Take(FormPhrases.LastSurvivor) is not null;
        bool isContingent = words.Take(FormPhrases.JointAndSurvivor) is not null;
        bool isJoint = words.TakeAll(FormPhrases.TwoLives) | isContingent | isLastSurvivor;
        bool isCertainOnly = words.Take(FormPhrases.CertainOnly) is not null;
        bool isTemporary = words.Take(FormPhrases.Temporary) is not null;
        bool mayBeCertainOnly = words.Has(FormPhrases.PeriodCertain);
        bool isCertainAndLife = words.Take(FormPhrases.CertainAndLife) is not null;
        bool isCertain = words.TakeAll(FormPhrases.Certain) | isCertainAndLife | isCertainOnly;
        bool isLifeOnly = words.Take(FormPhrases.LifeOnly) is not null;
        bool isForLife = words.TakeAll(FormPhrases.ForLife) | isCertainAndLife | isSingle | isLifeOnly | isJoint;
        bool isDeferred = words.Take(FormPhrases.Deferred) is not null;
        bool isInAdvance = words.Take(FormPhrases.Due) is not null;
        bool hasWords = words.HasTakenAny;

        double? share = isJoint ? TakeShare(words, hasPeriod: isCertain || isTemporary) : null;
        double? years = isCertain || isTemporary ? TakeYears(words) : null;
        words.TakeAll(FormPhrases.Filler);

        // "10 year period certain" is sold both with and without payments for life.
        bool isInDoubt =
            (isJoint && isSingle)
            || (isCertain && isTemporary)
            || (isCertainOnly && (isForLife || years is null))
            || (mayBeCertainOnly && !isForLife && !isCertainOnly)
            || (isLastSurvivor && share is not (null or 1));
        if (!hasWords || !words.IsEmpty || isInDoubt)
            return null;

        return new PaymentForm
        {
            Lives =
                isJoint ? Lives.Joint
                : isSingle || isLifeOnly || isCertain ? Lives.Single
                : Lives.NotStated,
            NamesOneLife = isSingle,
            PartnerShare = isLastSurvivor ? 1 : share,
            IsContingent = isContingent || (isJoint && words.HasSurvivor && !isLastSurvivor),
            CertainYears = isCertain ? years : null,
            TermYears = isTemporary || isCertainOnly ? years : null,
            DeathBenefit = deathBenefit,
            NeedsCertainPeriod = isCertain && years is null,
            NeedsTerm = isTemporary && years is null,
            NeedsStart = isDeferred,
            IsInAdvance = isInAdvance,
        };
    }

    /// <summary>What a product and a form say together. Null if they disagree.</summary>
    public PaymentForm? With(PaymentForm other)
    {
        static bool Differ<T>(T one, T another, T unstated) =>
            !Equals(one, unstated) && !Equals(another, unstated) && !Equals(one, another);

        bool isJoint = Lives == Lives.Joint || other.Lives == Lives.Joint;
        bool namesOneLife = NamesOneLife || other.NamesOneLife;
        if (
            (isJoint && namesOneLife)
            || Differ(DeathBenefit, other.DeathBenefit, DeathBenefitKind.None)
            || Differ(PartnerShare, other.PartnerShare, null)
            || Differ(CertainYears, other.CertainYears, null)
            || Differ(TermYears, other.TermYears, null)
        )
            return null;

        return new PaymentForm
        {
            Lives =
                isJoint ? Lives.Joint
                : Lives == Lives.NotStated ? other.Lives
                : Lives,
            NamesOneLife = namesOneLife,
            PartnerShare = PartnerShare ?? other.PartnerShare,
            IsContingent = IsContingent || other.IsContingent,
            CertainYears = CertainYears ?? other.CertainYears,
            TermYears = TermYears ?? other.TermYears,
            DeathBenefit = DeathBenefit == DeathBenefitKind.None ? other.DeathBenefit : DeathBenefit,
            NeedsCertainPeriod = NeedsCertainPeriod || other.NeedsCertainPeriod,
            NeedsTerm = NeedsTerm || other.NeedsTerm,
            NeedsStart = NeedsStart || other.NeedsStart,
            IsInAdvance = IsInAdvance || other.IsInAdvance,
        };
    }

    private static DeathBenefitKind TakeDeathBenefit(Words words) =>
        words.Take(FormPhrases.CashRefund) is not null ? DeathBenefitKind.CashRefund
        : words.Take(FormPhrases.InstalmentRefund) is not null ? DeathBenefitKind.InstalmentRefund
        : words.Take(FormPhrases.DecreasingBequest) is not null ? DeathBenefitKind.DecreasingBequest
        : DeathBenefitKind.None;

    private static double? TakeShare(Words words, bool hasPeriod)
    {
        if (words.Take(FormPhrases.TwoThirds) is not null)
            return 2.0 / 3;
        if (words.Take(FormPhrases.OneThird) is not null)
            return 1.0 / 3;
        if (words.Take(FormPhrases.Fraction) is { } fraction)
            return Figure(fraction, "top") / Figure(fraction, "bottom");
        if (words.Take(FormPhrases.Percentage) is { } percentage)
            return Figure(percentage, "figure") / 100;

        // Beside a period, a figure with no sign is the share only if it is a usual one.
        return words.Take(hasPeriod ? FormPhrases.UsualShare : FormPhrases.BareShare) is { } bare
            ? Figure(bare, "figure") / 100
            : null;
    }

    private static double? TakeYears(Words words)
    {
        if (words.Take(FormPhrases.Months) is { } months)
            return Figure(months, "figure") / 12;
        if (words.Take(FormPhrases.Years) is { } years)
            return Figure(years, "figure");
        if (words.Take(FormPhrases.BareMonths) is { } bareMonths)
            return Figure(bareMonths, "figure") / 12;
        return words.Take(FormPhrases.BareYears) is { } bareYears ? Figure(bareYears, "figure") : null;
    }

    private static double Figure(Match match, string group) =>
        double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    /// <summary>The words of a cell that are not yet accounted for: small, without accents, and parted by single spaces.</summary>
    private sealed class Words
    {
        private string left;

        public Words(string cell)
        {
            string plain = PlainWords.Lower(cell).Replace("&", " and ").Replace("+", " and ");
            plain = plain.Replace("⅔", " 2/3").Replace("½", " 1/2").Replace("¾", " 3/4").Replace("⅓", " 1/3");
            left = string.Join(' ', FormPhrases.Token.Matches(plain).Select(token => token.Value));
            HasSurvivor =
                left.Contains("surv", StringComparison.Ordinal)
                || left.Contains("contingent", StringComparison.Ordinal);
        }

        public bool HasSurvivor { get; }

        public bool HasTakenAny { get; private set; }

        public bool IsEmpty => left.AsSpan().Trim(" ·").IsEmpty;

        public bool Has(Regex pattern) => pattern.IsMatch(left);

        /// <summary>Removes the first match. A mark stays in its place, so that the words on either side do not join.</summary>
        public Match? Take(Regex pattern)
        {
            if (pattern.Match(left) is not { Success: true } match)
                return null;
            left = $"{left[..match.Index]}·{left[(match.Index + match.Length)..]}";
            HasTakenAny = true;
            return match;
        }

        public bool TakeAll(Regex pattern)
        {
            bool isFound = false;
            while (Take(pattern) is not null)
                isFound = true;
            return isFound;
        }
    }
}
