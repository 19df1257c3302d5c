namespace PricingGrid.Engine;

/// <summary>Checks a contract message and maps it to the core's.</summary>
internal static class ContractReader
{
    private static readonly Core.Life StandIn = new(age: 65);

    /// <summary>Reads the <c>contract</c> of the message at <paramref name="parent"/>.</summary>
    public static Core.Annuity Read(Contract? message, Calendar calendar, Field parent)
    {
        if (parent.Required("contract", message) is not { } contract)
            return new Core.Annuity(StandIn, Core.Payments.Monthly);

        Field at = parent["contract"];
        return new Core.Annuity(
            ReadLife(contract.Annuitant, calendar, at, "annuitant"),
            ReadPayments(contract.Payments, at)
        )
        {
            Joint = contract.Joint is { } joint ? ReadJoint(joint, calendar, at["joint"]) : null,
            DeathBenefit = ReadDeathBenefit(contract, at),
            PremiumYears = contract.HasPremiumYears
                ? ReadPremiumYears(contract.PremiumYears, at["premiumYears"])
                : null,
        };
    }

    /// <summary>Reads the life of that name in the message at <paramref name="parent"/>.</summary>
    public static Core.Life ReadLife(Life? message, Calendar calendar, Field parent, string name)
    {
        if (parent.Required(name, message) is not { } life)
            return StandIn;

        Field at = parent[name];
        return new Core.Life(
            life.HasBirthDate
                ? calendar.AgeOf(life.BirthDate, at)
                : at.Required("age", life.HasAge, life.Age, Limits.Years)
        )
        {
            Sex = at.Choice("sex", life.Sex) switch
            {
                Sex.Male => Core.Sex.Male,
                Sex.Female => Core.Sex.Female,
                _ => null,
            },
            MortalityMultiplier = at.Optional(
                "mortalityMultiplier",
                life.HasMortalityMultiplier,
                life.MortalityMultiplier,
                Limits.Multiplier
            ) ?? 1,
        };
    }

    private static Core.Joint ReadJoint(Joint joint, Calendar calendar, Field at) =>
        new(ReadLife(joint.Partner, calendar, at, "partner"))
        {
            AnnuitantShare = at.Optional("annuitantShare", joint.HasAnnuitantShare, joint.AnnuitantShare, Limits.Share)
                ?? 1,
            PartnerShare = at.Optional("partnerShare", joint.HasPartnerShare, joint.PartnerShare, Limits.Share) ?? 1,
        };

    private static Core.Payments ReadPayments(Payments? payments, Field parent)
    {
        if (payments is null)
            return Core.Payments.Monthly;

        Field at = parent["payments"];
        Core.Frequency frequency = at.Choice("frequency", payments.Frequency) switch
        {
            Frequency.Continuous => Core.Frequency.Continuous,
            Frequency.Annual => Core.Frequency.Annual,
            Frequency.Semiannual => Core.Frequency.Semiannual,
            Frequency.Quarterly => Core.Frequency.Quarterly,
            _ => Core.Frequency.Monthly,
        };
        return new Core.Payments(frequency)
        {
            Timing = at.Choice("timing", payments.Timing) == Timing.Advance ? Core.Timing.Advance : Core.Timing.Arrears,
            DeferralYears = at.Number("deferralYears", payments.DeferralYears, Limits.Years),
            TermYears = at.Optional("termYears", payments.HasTermYears, payments.TermYears, Limits.PositiveYears),
            CertainYears = at.Number("certainYears", payments.CertainYears, Limits.Years),
            Escalation = payments.Escalation switch
            {
                { HasCompound: true } step => Core.Escalation.Compound(
                    at["escalation"].Number("compound", step.Compound, Limits.CompoundEscalation)
                ),
                { HasSimple: true } step => Core.Escalation.Simple(
                    at["escalation"].Number("simple", step.Simple, Limits.SimpleEscalation)
                ),
                _ => default,
            },
            Proportion = payments.Proportion,
        };
    }

    private static Core.DeathBenefit? ReadDeathBenefit(Contract contract, Field at) =>
        contract switch
        {
            { CashRefund: { } refund } => ReadCashRefund(refund, at["cashRefund"]),
            { InstalmentRefund: not null } => new Core.InstalmentRefund(),
            { DecreasingBequest: { } bequest } => ReadBequest(bequest, at["decreasingBequest"]),
            _ => null,
        };

    private static Core.CashRefund ReadCashRefund(CashRefund refund, Field at) =>
        new()
        {
            Share = at.Optional("share", refund.HasShare, refund.Share, Limits.Share) ?? 1,
            UntilAge = at.Optional("untilAge", refund.HasUntilAge, refund.UntilAge, Limits.Years),
        };

    private static Core.DecreasingBequest ReadBequest(DecreasingBequest bequest, Field at) =>
        new(at.Required("years", bequest.HasYears, bequest.Years, Limits.PositiveYears))
        {
            Base =
                at.Choice("base", bequest.Base) == BequestBase.Income
                    ? Core.BequestBase.Income
                    : Core.BequestBase.Premium,
        };

    private static int ReadPremiumYears(double given, Field at)
    {
        double years = at.Number(given, Limits.PositiveYears);
        if (!double.IsInteger(years))
            at.Refuse($"{years} is not allowed; premiums are yearly, so it must be a whole number.");
        return (int)Math.Ceiling(years);
    }
}
