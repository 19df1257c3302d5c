namespace PricingGrid.Formats;

/// <summary>The names that administrators and insurers give to a book's fields, and the headings that state a term without naming one.</summary>
internal static class UsualNames
{
    // Whose it is, if not the partner's, and what it is part of, change no meaning.
    private const Topic Anywhere = Topic.Member | Topic.Policy;
    private const Topic OfPartner = Topic.Joint | Topic.Contingent;
    private const Topic OfIncome = Topic.Benefit | Topic.Payment;
    private const Topic AsRate = Topic.Rate | Topic.Share | Topic.Percent;
    private const Topic InYears = Topic.Period | Topic.Years;

    /// <summary>A heading names the field if it has all that the rule needs, and nothing but what it may have.</summary>
    private sealed record Rule(BookField Field, Topic Needs, Topic MayHave = Topic.None);

    private static readonly Rule[] Rules =
    [
        new(BookField.Id, Topic.Id, MayHave: Topic.Benefit),
        new(BookField.Age, Topic.Age, MayHave: Topic.Years),
        new(BookField.BirthDate, Topic.Birth, MayHave: Topic.Date),
        new(BookField.Sex, Topic.Sex, MayHave: Topic.Code),
        new(BookField.IsFemale, Topic.Female, MayHave: Topic.Sex | Topic.Flag),
        new(BookField.IsMale, Topic.Male, MayHave: Topic.Sex | Topic.Flag),
        new(BookField.MortalityMultiplier, Topic.Mortality | Topic.Multiplier, MayHave: Topic.Percent),
        new(BookField.MortalityMultiplier, Topic.Mortality | Topic.Percent),
        new(BookField.MortalityClass, Topic.Mortality | Topic.Class),
        new(BookField.MemberStatus, Topic.Status, MayHave: OfIncome | Topic.Code),
        new(BookField.DeathDate, Topic.Death | Topic.Date),
        new(BookField.PartnerAge, Topic.Partner | Topic.Age, MayHave: OfPartner | Topic.Years),
        new(BookField.PartnerBirthDate, Topic.Partner | Topic.Birth, MayHave: OfPartner | Topic.Date),
        new(BookField.PartnerSex, Topic.Partner | Topic.Sex, MayHave: OfPartner | Topic.Code),
        new(
            BookField.PartnerMortalityMultiplier,
            Topic.Partner | Topic.Mortality | Topic.Multiplier,
            MayHave: OfPartner | Topic.Percent
        ),
        new(BookField.PartnerMortalityClass, Topic.Partner | Topic.Mortality | Topic.Class, MayHave: OfPartner),
        new(BookField.PartnerShare, Topic.Partner | Topic.Share, MayHave: OfPartner | AsRate | Topic.Benefit),
        new(
            BookField.PartnerShare,
            Topic.Partner | Topic.Percent,
            MayHave: OfPartner | AsRate | Topic.Benefit | Topic.Option
        ),
        new(BookField.PartnerShare, Topic.Partner | Topic.Rate, MayHave: OfPartner | Topic.Benefit),
        new(BookField.PartnerShare, Topic.Reversion, MayHave: Topic.Partner | AsRate | Topic.Benefit),
        new(BookField.MarriedShare, Topic.Married | Topic.Share, MayHave: Topic.Percent),
        new(BookField.MarriedShare, Topic.Married | Topic.Percent),
        new(BookField.MaritalStatus, Topic.Married, MayHave: Topic.Status | Topic.Flag | Topic.Code),
        new(BookField.IsJoint, Topic.Partner | Topic.Joint, MayHave: Topic.Contingent | Topic.Single | Topic.Flag),
        new(BookField.Premium, Topic.Premium, MayHave: Topic.Single | Topic.Amount),
        new(
            BookField.Income,
            Topic.Annual | Topic.Benefit,
            MayHave: Topic.Amount | Topic.Payment | Topic.Rate | Topic.Retirement | Topic.Deferral
        ),
        new(BookField.Income, Topic.Annual | Topic.Payment, MayHave: Topic.Amount),
        new(BookField.Income, Topic.Annual | Topic.Amount),
        new(
            BookField.MonthlyIncome,
            Topic.Monthly | Topic.Benefit,
            MayHave: Topic.Amount | Topic.Payment | Topic.Retirement | Topic.Deferral
        ),
        new(BookField.MonthlyIncome, Topic.Monthly | Topic.Payment, MayHave: Topic.Amount),
        new(BookField.MonthlyIncome, Topic.Monthly | Topic.Amount),
        new(BookField.Payment, Topic.Payment | Topic.Amount, MayHave: Topic.Benefit),
        new(BookField.Payment, Topic.Payment | Topic.Benefit),
        new(BookField.Form, Topic.Form, MayHave: OfIncome | Topic.Option | Topic.Type | Topic.Code),
        new(BookField.Form, Topic.Option | Topic.Benefit, MayHave: Topic.Payment | Topic.Type | Topic.Code),
        new(BookField.Form, Topic.Option | Topic.Payment, MayHave: Topic.Type | Topic.Code),
        new(BookField.RefundShare, Topic.Refund | Topic.Percent, MayHave: Topic.Share),
        new(BookField.LumpSum, Topic.Death | Topic.Benefit, MayHave: Topic.Amount | Topic.LumpSum),
        new(BookField.LumpSum, Topic.Death | Topic.LumpSum, MayHave: Topic.Amount),
        new(BookField.DeferralMonths, Topic.Deferral | Topic.Months, MayHave: Topic.Period),
        new(BookField.DeferralYears, Topic.Deferral | Topic.Years, MayHave: Topic.Period),
        new(BookField.DeferralYears, Topic.Deferral | Topic.Period),
        new(BookField.RetirementDate, Topic.Retirement | Topic.Date, MayHave: Topic.Normal),
        new(BookField.StartAge, Topic.Retirement | Topic.Age, MayHave: Topic.Normal | Topic.Start),
        new(BookField.StartAge, Topic.Start | Topic.Age, MayHave: OfIncome | Topic.Normal),
        new(BookField.StartAge, Topic.Benefit | Topic.Age, MayHave: Topic.Normal),
        new(BookField.StartDate, Topic.Start | Topic.Date, MayHave: OfIncome),
        new(BookField.StartDate, Topic.Start | Topic.Benefit),
        new(BookField.CertainMonths, Topic.Certain | Topic.Months, MayHave: Topic.Period | Topic.Term | OfIncome),
        new(BookField.CertainYears, Topic.Certain, MayHave: InYears | Topic.Term),
        new(BookField.CertainYears, Topic.Certain | Topic.Period, MayHave: Topic.Years | OfIncome),
        new(BookField.TermMonths, Topic.Term | Topic.Months, MayHave: OfIncome),
        new(BookField.TermYears, Topic.Term, MayHave: Topic.Years | OfIncome),
        new(BookField.Frequency, Topic.Frequency, MayHave: OfIncome | Topic.Code),
        new(BookField.Frequency, Topic.Mode, MayHave: OfIncome | Topic.Code),
        new(BookField.Timing, Topic.Timing, MayHave: OfIncome),
        new(BookField.EscalationType, Topic.Escalation | Topic.Type, MayHave: OfIncome),
        new(BookField.Escalation, Topic.Escalation, MayHave: AsRate | OfIncome | Topic.Annual | Topic.Increase),
        new(BookField.EscalationType, Topic.Increase | Topic.Type, MayHave: OfIncome),
        new(BookField.Escalation, Topic.Increase, MayHave: AsRate | OfIncome | Topic.Annual),
        new(BookField.IssueDate, Topic.Issue | Topic.Date),
        new(BookField.Received, Topic.Received, MayHave: OfIncome | Topic.Amount),
        new(BookField.Count, Topic.Count),
    ];

    /// <summary>A heading states a term if it has all that the rule needs and, where the rule lists any, one of the others.</summary>
    private sealed record StatedTerm(Topic Needs, Topic OneOf, params BookField[] Fields);

    private static readonly StatedTerm[] Terms =
    [
        new(Topic.Partner | Topic.Death, Topic.None),
        new(
            Topic.Partner,
            Topic.Age | Topic.Birth,
            BookField.PartnerAge,
            BookField.PartnerBirthDate,
            BookField.PartnerAgeDifference
        ),
        new(Topic.Partner, Topic.Sex | Topic.Female | Topic.Male, BookField.PartnerSex, BookField.PartnerSexCode),
        new(
            Topic.Partner,
            AsRate | OfIncome | Topic.Amount | Topic.Option | Topic.Joint,
            BookField.PartnerShare,
            BookField.Form
        ),
        new(Topic.Reversion, Topic.None, BookField.PartnerShare, BookField.Form),
        new(Topic.Bridge, Topic.None, BookField.EscalationSteps),
        new(Topic.Escalation, Topic.None, BookField.Escalation, BookField.EscalationSteps),
        new(Topic.Increase, Topic.None, BookField.Escalation, BookField.EscalationSteps),
        new(Topic.Certain, Topic.None, BookField.CertainYears, BookField.CertainMonths),
        new(Topic.Refund, Topic.None, BookField.Product, BookField.Form, BookField.RefundShare),
        new(Topic.Death, OfIncome | Topic.Amount | Topic.LumpSum | Topic.Option, BookField.LumpSum, BookField.Product),
        new(Topic.Mortality, Topic.None, BookField.MortalityMultiplier, BookField.MortalityClass),
        new(Topic.Rating, Topic.None, BookField.MortalityMultiplier, BookField.MortalityClass),
        new(Topic.Deferral, Topic.None, BookFields.Starts),
        new(Topic.Retirement, Topic.Age | Topic.Date | Topic.Years, BookFields.Starts),
        new(Topic.Start, OfIncome | Topic.Age, BookFields.Starts),
        new(Topic.End, OfIncome | Topic.Age, BookField.TermYears, BookField.TermMonths),
        new(Topic.Period, OfIncome, BookField.TermYears, BookField.TermMonths, BookField.Frequency),
        new(Topic.Years | Topic.Payment, Topic.None, BookField.TermYears, BookField.TermMonths, BookField.Frequency),
        new(Topic.Term, OfIncome | Topic.Years | Topic.Months, BookField.TermYears, BookField.TermMonths),
        new(Topic.Frequency, OfIncome, BookField.Frequency),
        new(Topic.Form, OfIncome | Topic.Normal, BookField.Form, BookField.Product),
        new(Topic.Sex, Topic.None, BookFields.Sexes),
        // Someone else's birth date: a nominee's, a child's or an alternate payee's.
        new(Topic.Birth | Topic.Date, Topic.Unknown, BookField.PartnerBirthDate, BookField.PartnerAge, BookField.Form),
    ];

    /// <summary>Headings that state a term only when they stand alone: "Multiplier" does, and "Accrual multiplier" does not.</summary>
    private static readonly Dictionary<Topic, BookField[]> TermsAlone = new()
    {
        [Topic.Multiplier] = [BookField.MortalityMultiplier],
        [Topic.End | Topic.Date] = [BookField.TermYears, BookField.TermMonths],
        [Topic.Option] = [BookField.Form, BookField.Product],
        [Topic.Benefit | Topic.Type] = [BookField.Form, BookField.Product],
    };

    /// <summary>The field that a heading with these topics names, if any.</summary>
    public static BookField? FieldOf(Topic topics)
    {
        // A policy starts when it is sold, which may be long before its income does.
        if ((topics & ~Topic.Member) is (Topic.Policy | Topic.Start | Topic.Date) or (Topic.Policy | Topic.Date))
            return BookField.IssueDate;

        return Array.Find(Rules, rule => Matches(rule, topics))?.Field;
    }

    /// <summary>The fields that could hold the term that the heading states; empty if none can, and null if it states no term.</summary>
    public static BookField[]? TermStatedBy(Topic topics)
    {
        if (IsClerical(topics))
            return null;

        bool IsStated(StatedTerm term) =>
            topics.HasAll(term.Needs) && (term.OneOf == Topic.None || topics.HasAny(term.OneOf));
        return Array.Find(Terms, IsStated)?.Fields ?? TermsAlone.GetValueOrDefault(topics & ~(Anywhere | Topic.Code));
    }

    /// <summary>Whether the heading is of a premium or an income, though perhaps for no stated period.</summary>
    public static bool IsAmount(Topic topics) =>
        topics.HasAny(Topic.Premium | OfIncome | Topic.Amount)
        && !topics.HasAny(
            Topic.Clerical
                | Topic.Id
                | Topic.Code
                | Topic.Date
                | Topic.Age
                | Topic.Type
                | Topic.Status
                | Topic.Mode
                | Topic.Frequency
                | Topic.Partner
                | Topic.Percent
        );

    // "Spouse number" identifies someone, but "Number of payments guaranteed" is a term.
    private static bool IsClerical(Topic topics) =>
        topics.HasAny(Topic.Clerical)
        || (topics.HasAny(Topic.Id) && !topics.HasAny(Topic.Certain | Topic.Deferral | Topic.Years | Topic.Months));

    private static bool Matches(Rule rule, Topic topics) =>
        topics.HasAll(rule.Needs) && (topics & ~(rule.Needs | rule.MayHave | Anywhere)) == Topic.None;
}
