using System.Text.Json;

namespace PricingGrid.Formats;

/// <summary>What a column of a book can hold. A field's own name is its name here, in any case and with any spaces or underscores.</summary>
internal enum BookField
{
    Id,

    Age,
    BirthDate,
    Sex,
    IsFemale,
    IsMale,
    SexCode,
    MortalityMultiplier,
    MortalityClass,
    SelectYears,
    MemberStatus,
    DeathDate,

    PartnerAge,
    PartnerBirthDate,
    PartnerAgeDifference,
    PartnerSex,
    PartnerSexCode,
    PartnerMortalityMultiplier,
    PartnerMortalityClass,
    PartnerSelectYears,
    PartnerShare,
    AnnuitantShare,
    BothShare,
    MarriedShare,
    MaritalStatus,
    IsJoint,
    Contingent,

    Premium,
    Income,
    MonthlyIncome,
    Payment,
    PremiumYears,

    Product,
    Form,
    RefundShare,
    UntilAge,
    BequestYears,
    BequestBase,
    LumpSum,
    LumpSumYears,

    DeferralYears,
    DeferralMonths,
    StartDate,
    RetirementDate,
    StartAge,
    CertainYears,
    CertainMonths,
    TermYears,
    TermMonths,
    Frequency,
    Timing,
    Proportion,
    Escalation,
    EscalationType,
    EscalationSteps,

    IssueDate,
    Received,
    Group,
    Count,
}

internal static class BookFields
{
    public static readonly BookField[] All = Enum.GetValues<BookField>();

    public static readonly BookField[] Amounts =
    [
        BookField.Premium,
        BookField.Income,
        BookField.MonthlyIncome,
        BookField.Payment,
    ];

    /// <summary>The amounts but for the premium.</summary>
    public static readonly BookField[] Incomes = Amounts[1..];

    /// <summary>The ways to say when the income starts. Where a row has several, the first is the most definite.</summary>
    public static readonly BookField[] Starts =
    [
        BookField.DeferralYears,
        BookField.DeferralMonths,
        BookField.StartDate,
        BookField.RetirementDate,
        BookField.StartAge,
    ];

    public static readonly BookField[] Sexes = [BookField.Sex, BookField.IsFemale, BookField.IsMale, BookField.SexCode];

    public static readonly BookField[] Dates =
    [
        BookField.BirthDate,
        BookField.PartnerBirthDate,
        BookField.StartDate,
        BookField.RetirementDate,
        BookField.IssueDate,
    ];

    private static readonly Dictionary<string, BookField?> ByOwnName = All.ToDictionary(
        field => Reading.Fold($"{field}"),
        BookField? (field) => field
    );

    /// <summary>The field whose own name this is, if any.</summary>
    public static BookField? Named(string name) => ByOwnName.GetValueOrDefault(Reading.Fold(name));

    /// <summary>As the manual spells it: <c>birth_date</c>.</summary>
    public static string Name(this BookField field) => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{field}");

    /// <summary>Whether it holds a number that is never in the thousands, so that any point or comma in it is a decimal mark.</summary>
    public static bool IsSmallNumber(this BookField field) => field.IsRate() || field.IsTime();

    public static bool IsRate(this BookField field) =>
        field.IsShare() || field.IsMultiplier() || field is BookField.Escalation;

    public static bool IsMultiplier(this BookField field) =>
        field is BookField.MortalityMultiplier or BookField.PartnerMortalityMultiplier;

    public static bool IsShare(this BookField field) =>
        field
            is BookField.PartnerShare
                or BookField.AnnuitantShare
                or BookField.BothShare
                or BookField.MarriedShare
                or BookField.RefundShare;

    public static bool IsInMonths(this BookField field) =>
        field is BookField.DeferralMonths or BookField.CertainMonths or BookField.TermMonths;

    /// <summary>Whether it is an age or a length of time.</summary>
    public static bool IsTime(this BookField field) =>
        field.IsInMonths()
        || field
            is BookField.Age
                or BookField.PartnerAge
                or BookField.PartnerAgeDifference
                or BookField.SelectYears
                or BookField.PartnerSelectYears
                or BookField.PremiumYears
                or BookField.UntilAge
                or BookField.BequestYears
                or BookField.LumpSumYears
                or BookField.DeferralYears
                or BookField.StartAge
                or BookField.CertainYears
                or BookField.TermYears;

    /// <summary>Whether it describes a contract already sold, and so plays no part in a price.</summary>
    public static bool IsForValuation(this BookField field) =>
        field is BookField.IssueDate or BookField.Received or BookField.Group or BookField.Count;

    /// <summary>Its place in a quote, by which a fault finds its column.</summary>
    public static string Path(this BookField field) =>
        field switch
        {
            BookField.Age => "contract.annuitant.age",
            BookField.BirthDate => "contract.annuitant.birthDate",
            BookField.Sex or BookField.IsFemale or BookField.IsMale or BookField.SexCode => "contract.annuitant.sex",
            BookField.MortalityMultiplier => "contract.annuitant.mortalityMultiplier",
            BookField.MortalityClass => "contract.annuitant.mortalityClass",
            BookField.SelectYears => "contract.annuitant.selectYears",
            BookField.PartnerAge => "contract.joint.partner.age",
            BookField.PartnerBirthDate => "contract.joint.partner.birthDate",
            BookField.PartnerSex or BookField.PartnerSexCode => "contract.joint.partner.sex",
            BookField.PartnerMortalityMultiplier => "contract.joint.partner.mortalityMultiplier",
            BookField.PartnerMortalityClass => "contract.joint.partner.mortalityClass",
            BookField.PartnerSelectYears => "contract.joint.partner.selectYears",
            BookField.PartnerShare => "contract.joint.partnerShare",
            BookField.AnnuitantShare => "contract.joint.annuitantShare",
            BookField.BothShare => "contract.joint.bothShare",
            BookField.Contingent => "contract.joint.contingent",
            BookField.PremiumYears => "contract.premiumYears",
            BookField.Product => "contract.deathBenefit",
            BookField.RefundShare => "contract.cashRefund.share",
            BookField.UntilAge => "contract.cashRefund.untilAge",
            BookField.BequestYears => "contract.decreasingBequest.years",
            BookField.BequestBase => "contract.decreasingBequest.base",
            BookField.LumpSum => "contract.lumpSum.amount",
            BookField.LumpSumYears => "contract.lumpSum.years",
            BookField.DeferralYears or BookField.DeferralMonths => "contract.payments.deferralYears",
            BookField.StartDate or BookField.RetirementDate => "contract.payments.startDate",
            BookField.StartAge => "contract.payments.startAge",
            BookField.CertainYears or BookField.CertainMonths => "contract.payments.certainYears",
            BookField.TermYears or BookField.TermMonths => "contract.payments.termYears",
            BookField.Frequency => "contract.payments.frequency",
            BookField.Timing => "contract.payments.timing",
            BookField.Proportion => "contract.payments.proportion",
            BookField.Escalation => "contract.payments.escalation.compound",
            BookField.EscalationSteps => "contract.payments.escalation.steps.factors",
            BookField.IssueDate => "issueDate",
            _ => field.Name(),
        };
}
