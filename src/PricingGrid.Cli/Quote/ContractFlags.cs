using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>The flags that say who is insured and how the income is paid.</summary>
internal sealed class ContractFlags(Flags flags)
{
    private const double BequestYearsByDefault = 20;

    private readonly Option<double?> age = flags.Number("--age", "annuitant.age", "The annuitant's age in years.");
    private readonly Option<string?> birthDate = flags.Word(
        "--birth-date",
        "DATE",
        "annuitant.birthDate",
        "Instead of --age, as 1961-03-15; needs --valuation-date."
    );
    private readonly Option<Sex> sex = flags.Choice<Sex>("--sex", "annuitant.sex", "The annuitant's sex.");
    private readonly Option<double?> multiplier = flags.Number(
        "--mortality-multiplier",
        "annuitant.mortalityMultiplier",
        "Scales the annuitant's mortality. Default: 1."
    );
    private readonly Option<double?> partnerAge = flags.Number(
        "--partner-age",
        "partner.age",
        "A partner's age in years."
    );
    private readonly Option<string?> partnerBirthDate = flags.Word(
        "--partner-birth-date",
        "DATE",
        "partner.birthDate",
        "Instead of --partner-age."
    );
    private readonly Option<Sex> partnerSex = flags.Choice<Sex>("--partner-sex", "partner.sex", "The partner's sex.");
    private readonly Option<double?> partnerShare = flags.Number(
        "--partner-share",
        "partnerShare",
        "The share of the income while only the partner lives. Default: 1."
    );
    private readonly Option<double?> annuitantShare = flags.Number(
        "--annuitant-share",
        "annuitantShare",
        "The share while only the annuitant lives. Default: 1."
    );
    private readonly Option<Frequency> frequency = flags.Choice<Frequency>(
        "--frequency",
        "frequency",
        "Default: monthly."
    );
    private readonly Option<Timing> timing = flags.Choice<Timing>("--timing", "timing", "Default: arrears.");
    private readonly Option<double?> deferral = flags.Number(
        "--deferral-years",
        "deferralYears",
        "Years until the income starts. Default: 0."
    );
    private readonly Option<double?> term = flags.Number(
        "--term-years",
        "termYears",
        "At most this many years of payments. Default: for life."
    );
    private readonly Option<double?> escalation = flags.Number(
        "--escalation",
        "escalation.compound",
        "The income's compound yearly growth, as 0.02. Default: 0."
    );
    private readonly Option<double?> certain = flags.Number(
        "--certain-years",
        "certainYears",
        "Also show a life annuity with this certain period."
    );
    private readonly Option<double?> bequest = flags.Number(
        "--bequest-years",
        "decreasingBequest.years",
        $"The years of the decreasing bequest. Default: {BequestYearsByDefault}."
    );

    public static string Describe(Contract contract)
    {
        static string Person(Life life) =>
            (life.HasBirthDate ? $"born {life.BirthDate}" : $"age {life.Age}")
            + (life.Sex == Sex.Unspecified ? "" : $", {life.Sex.ToString().ToLowerInvariant()}")
            + (life.HasMortalityMultiplier ? $", mortality × {life.MortalityMultiplier}" : "");

        Payments paid = contract.Payments;
        string lives =
            Person(contract.Annuitant)
            + (
                contract.Joint is not { } joint
                    ? ""
                    : $"; partner {Person(joint.Partner)}"
                        + $"; the annuitant alone gets {(joint.HasAnnuitantShare ? joint.AnnuitantShare : 1):0.##%}, the partner alone {(joint.HasPartnerShare ? joint.PartnerShare : 1):0.##%}"
            );
        string income =
            (paid.Frequency == Frequency.Unspecified ? Frequency.Monthly : paid.Frequency).ToString().ToLowerInvariant()
            + (
                paid.Frequency == Frequency.Continuous ? ""
                : paid.Timing == Timing.Advance ? " in advance"
                : " in arrears"
            )
            + (paid.DeferralYears > 0 ? $", after {paid.DeferralYears} years" : "")
            + (paid.HasTermYears ? $", for at most {paid.TermYears} years" : "")
            + (paid.Escalation is { } step ? $", growing {step.Compound:0.####%} a year" : "");
        return $"Lives:     {lives}\nIncome:    {income}";
    }

    /// <summary>The contract with no death benefit.</summary>
    public Contract Read(ParseResult line)
    {
        Flags.AtMostOne(line, age, birthDate);
        Flags.AtMostOne(line, partnerAge, partnerBirthDate);
        Life? partner = ReadLife(line, partnerAge, partnerBirthDate, partnerSex);
        Flags.Need(
            line,
            partner is not null,
            "--partner-age or --partner-birth-date",
            partnerSex,
            partnerShare,
            annuitantShare
        );
        var contract = new Contract
        {
            Annuitant = ReadLife(line, age, birthDate, sex)
                ?? throw new BadRequestException(age.Name, "It is required, or else --birth-date."),
            Joint = partner is null ? null : new Joint { Partner = partner },
            Payments = new Payments
            {
                Frequency = line.GetValue(frequency),
                Timing = line.GetValue(timing),
                DeferralYears = line.GetValue(deferral) ?? 0,
            },
        };
        line.GetValue(multiplier).Give(value => contract.Annuitant.MortalityMultiplier = value);
        line.GetValue(partnerShare).Give(value => contract.Joint!.PartnerShare = value);
        line.GetValue(annuitantShare).Give(value => contract.Joint!.AnnuitantShare = value);
        line.GetValue(term).Give(value => contract.Payments.TermYears = value);
        line.GetValue(escalation).Give(value => contract.Payments.Escalation = new Escalation { Compound = value });
        return contract;
    }

    /// <summary>The products to show side by side. One that is optional may have no meaning with these terms, and that is no error.</summary>
    public IEnumerable<(string Name, Contract Contract, bool IsOptional)> Products(Contract lifeOnly, ParseResult line)
    {
        yield return ("life only", lifeOnly, false);
        if (line.GetValue(certain) is { } years)
            yield return (
                $"life, {years} years certain",
                new(lifeOnly) { Payments = new(lifeOnly.Payments) { CertainYears = years } },
                false
            );
        double bequestYears = line.GetValue(bequest) ?? BequestYearsByDefault;
        yield return (
            $"decreasing bequest, {bequestYears} years",
            new(lifeOnly) { DecreasingBequest = new() { Years = bequestYears } },
            line.GetValue(bequest) is null
        );
        yield return ("instalment refund", new(lifeOnly) { InstalmentRefund = new() }, true);
        yield return ("cash refund", new(lifeOnly) { CashRefund = new() }, true);
    }

    private static Life? ReadLife(ParseResult line, Option<double?> age, Option<string?> birthDate, Option<Sex> sex) =>
        line.GetValue(age) is { } years ? new Life { Age = years, Sex = line.GetValue(sex) }
        : line.GetValue(birthDate) is { } born ? new Life { BirthDate = born, Sex = line.GetValue(sex) }
        : null;
}
