namespace PricingGrid.Engine;

/// <summary>Checks a contract message and maps it to the core's.</summary>
internal static class ContractReader
{
    public const int LongestClassName = 200;

    private static readonly Core.Life StandIn = new(age: 65);

    /// <summary>Reads the <c>contract</c> of the message at <paramref name="parent"/>, as a new one.</summary>
    public static Core.Annuity Read(Contract? message, ValuationCalendar calendar, Field parent)
    {
        Core.Annuity annuity = Read(message, calendar, parent, out double? yearsSinceStart);
        if (yearsSinceStart is not null)
            parent["contract.payments.startDate"]
                .Refuse(
                    $"{message!.Payments.StartDate} is before the valuationDate, {calendar.Today:O}. A new contract cannot start in the past; one that is in force belongs in a valuation."
                );
        return annuity;
    }

    /// <summary>Reads a contract whose <c>startDate</c> may be past. It then has no deferral, and the years since that date are given.</summary>
    public static Core.Annuity Read(
        Contract? message,
        ValuationCalendar calendar,
        Field parent,
        out double? yearsSinceStart
    )
    {
        yearsSinceStart = null;
        if (parent.Required("contract", message) is not { } contract)
            return new Core.Annuity(StandIn, Core.Payments.Monthly);

        Field at = parent["contract"];
        Core.Life annuitant = ReadLife(contract.Annuitant, calendar, at, "annuitant");
        Core.Payments payments = Core.Payments.Monthly;
        if (contract.Payments is { } given)
            payments = ReadPayments(given, calendar, at["payments"], out yearsSinceStart);
        return new Core.Annuity(annuitant, payments)
        {
            Joint = contract.Joint is { } joint ? ReadJoint(joint, calendar, at["joint"]) : null,
            DeathBenefit = ReadDeathBenefit(contract, at),
            PremiumYears = contract.HasPremiumYears
                ? ReadPremiumYears(contract.PremiumYears, at["premiumYears"])
                : null,
        };
    }

    /// <summary>Reads the life of that name in the message at <paramref name="parent"/>.</summary>
    public static Core.Life ReadLife(Life? message, ValuationCalendar calendar, Field parent, string name)
    {
        if (parent.Required(name, message) is not { } life)
            return StandIn;

        Field at = parent[name];
        (double age, int? birthYear) = life.HasBirthDate
            ? calendar.ReadBirthDate(life.BirthDate, at)
            : (at.Required("age", life.HasAge, life.Age, Limits.Years), null);
        if (life.MortalityClass.Length > LongestClassName)
            at["mortalityClass"].Refuse($"It may have at most {LongestClassName} characters.");

        return new Core.Life(age)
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
            MortalityClass = life.MortalityClass.Length > 0 ? life.MortalityClass : null,
            SelectYears = (int)at.Number("selectYears", life.SelectYears, Limits.Years),
            BirthYear = birthYear,
        };
    }

    /// <summary>Reads the <c>frequency</c> of the message at <paramref name="parent"/>.</summary>
    public static Core.Frequency ReadFrequency(Frequency frequency, Core.Frequency byDefault, Field parent) =>
        parent.Choice("frequency", frequency) switch
        {
            Frequency.Continuous => Core.Frequency.Continuous,
            Frequency.Annual => Core.Frequency.Annual,
            Frequency.Semiannual => Core.Frequency.Semiannual,
            Frequency.Quarterly => Core.Frequency.Quarterly,
            Frequency.Monthly => Core.Frequency.Monthly,
            _ => byDefault,
        };

    private static Core.Joint ReadJoint(Joint joint, ValuationCalendar calendar, Field at) =>
        new(ReadLife(joint.Partner, calendar, at, "partner"))
        {
            AnnuitantShare = at.Optional("annuitantShare", joint.HasAnnuitantShare, joint.AnnuitantShare, Limits.Share)
                ?? 1,
            PartnerShare = at.Optional("partnerShare", joint.HasPartnerShare, joint.PartnerShare, Limits.Share) ?? 1,
            BothShare = at.Optional("bothShare", joint.HasBothShare, joint.BothShare, Limits.Share) ?? 1,
            Contingent = joint.Contingent,
        };

    private static Core.Payments ReadPayments(
        Payments payments,
        ValuationCalendar calendar,
        Field at,
        out double? yearsSinceStart
    )
    {
        Core.Frequency frequency = ReadFrequency(payments.Frequency, byDefault: Core.Frequency.Monthly, at);
        double start = ReadTimeOfStart(payments, calendar, at);
        yearsSinceStart = start < 0 ? -start : null;
        return new Core.Payments(frequency)
        {
            Timing = at.Choice("timing", payments.Timing) == Timing.Advance ? Core.Timing.Advance : Core.Timing.Arrears,
            DeferralYears = Math.Max(0, start),
            StartAge = at.Optional("startAge", payments.HasStartAge, payments.StartAge, Limits.Years),
            TermYears = at.Optional("termYears", payments.HasTermYears, payments.TermYears, Limits.PositiveYears),
            CertainYears = at.Number("certainYears", payments.CertainYears, Limits.Years),
            Escalation = payments.Escalation is { } escalation ? ReadEscalation(escalation, at["escalation"]) : default,
            Proportion = payments.Proportion,
        };
    }

    /// <summary>The deferral, or the time of the start date. A start age is left to the core, since it moves with the age.</summary>
    private static double ReadTimeOfStart(Payments payments, ValuationCalendar calendar, Field at)
    {
        double deferral = at.Number("deferralYears", payments.DeferralYears, Limits.Years);
        if (payments.StartDate.Length == 0)
            return deferral;
        if (payments.HasStartAge || deferral > 0)
            at["startDate"].Refuse("The income has one start: give only one of deferralYears, startAge and startDate.");
        return calendar.YearsUntil("startDate", payments.StartDate, at) ?? 0;
    }

    private static Core.Escalation ReadEscalation(Escalation escalation, Field at) =>
        escalation switch
        {
            { HasCompound: true } => Core.Escalation.Compound(
                at.Number("compound", escalation.Compound, Limits.CompoundEscalation)
            ),
            { HasSimple: true } => Core.Escalation.Simple(
                at.Number("simple", escalation.Simple, Limits.SimpleEscalation)
            ),
            { Steps: { } steps } => Core.Escalation.Steps(
                at["steps"].Numbers("factors", steps.Factors, Limits.IncomeFactor, Core.IncomeSteps.MaxFactors)
            ),
            _ => default,
        };

    private static Core.DeathBenefit? ReadDeathBenefit(Contract contract, Field at) =>
        contract switch
        {
            { CashRefund: { } refund } => ReadCashRefund(refund, at["cashRefund"]),
            { InstalmentRefund: not null } => new Core.InstalmentRefund(),
            { DecreasingBequest: { } bequest } => ReadBequest(bequest, at["decreasingBequest"]),
            { LumpSum: { } lumpSum } => ReadLumpSum(lumpSum, at["lumpSum"]),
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

    private static Core.LumpSum ReadLumpSum(LumpSum lumpSum, Field at) =>
        new(at.Required("amount", lumpSum.HasAmount, lumpSum.Amount, Limits.Amount))
        {
            Years = at.Optional("years", lumpSum.HasYears, lumpSum.Years, Limits.PositiveYears),
        };

    private static int ReadPremiumYears(double given, Field at)
    {
        double years = at.Number(given, Limits.PositiveYears);
        if (!double.IsInteger(years))
            at.Refuse($"{years} is not allowed; premiums are yearly, so it must be a whole number.");
        return (int)Math.Ceiling(years);
    }
}
