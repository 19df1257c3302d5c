namespace PricingGrid.Formats;

/// <summary>The columns of a book that say what to price. Each is named as its heading is, without case, spaces or underscores.</summary>
internal enum BookField
{
    Id,
    Age,
    BirthDate,
    Sex,
    MortalityMultiplier,
    PartnerAge,
    PartnerBirthDate,
    PartnerSex,
    PartnerShare,
    Premium,
    Income,
    Product,
    BequestYears,
    CertainYears,
    DeferralYears,
    Frequency,
    Timing,
    Escalation,
}

internal static class BookFields
{
    private static readonly Dictionary<string, BookField?> ByHeading = Enum.GetValues<BookField>()
        .ToDictionary(field => Reading.Fold($"{field}"), BookField? (field) => field);

    public static BookField? Headed(string heading) => ByHeading.GetValueOrDefault(Reading.Fold(heading));

    /// <summary>As the manual spells it: <c>birth_date</c>.</summary>
    public static string Name(this BookField field) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName($"{field}");

    /// <summary>Whether it holds a number that is never in the thousands, so that any point or comma in it is a decimal mark.</summary>
    public static bool IsSmallNumber(this BookField field) =>
        field.IsRate()
        || field
            is BookField.Age
                or BookField.PartnerAge
                or BookField.BequestYears
                or BookField.CertainYears
                or BookField.DeferralYears;

    public static bool IsRate(this BookField field) =>
        field is BookField.MortalityMultiplier or BookField.PartnerShare or BookField.Escalation;

    /// <summary>Its place in a quote, by which a fault finds its column.</summary>
    public static string Path(this BookField field) =>
        field switch
        {
            BookField.Age => "contract.annuitant.age",
            BookField.BirthDate => "contract.annuitant.birthDate",
            BookField.Sex => "contract.annuitant.sex",
            BookField.MortalityMultiplier => "contract.annuitant.mortalityMultiplier",
            BookField.PartnerAge => "contract.joint.partner.age",
            BookField.PartnerBirthDate => "contract.joint.partner.birthDate",
            BookField.PartnerSex => "contract.joint.partner.sex",
            BookField.PartnerShare => "contract.joint.partnerShare",
            BookField.Product => "contract.deathBenefit",
            BookField.BequestYears => "contract.decreasingBequest.years",
            BookField.CertainYears => "contract.payments.certainYears",
            BookField.DeferralYears => "contract.payments.deferralYears",
            BookField.Frequency => "contract.payments.frequency",
            BookField.Timing => "contract.payments.timing",
            BookField.Escalation => "contract.payments.escalation.compound",
            _ => field.Name(),
        };
}
