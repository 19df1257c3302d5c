namespace PricingGrid.Core;

/// <summary>Refuses terms that have no meaning together.</summary>
internal static class ContractRules
{
    // Lets 1/12 be written to eight decimals.
    private const double WholeWithin = 1e-6;

    public static void Check(Annuity annuity, in Benefits benefits)
    {
        Payments payments = annuity.Payments;
        ArgumentOutOfRangeException.ThrowIfNegative((int)payments.Frequency, nameof(payments.Frequency));
        if (payments.StartAge is not null && payments.DeferralYears > 0)
            throw new RefusalException(
                "annuity.Payments.StartAge",
                "The income has one start: give a startAge or deferralYears, not both."
            );
        if (payments.TermYears is { } term)
            CheckWholePayments(term, payments, "annuity.Payments.TermYears");
        if (payments.CertainYears > 0)
            CheckCertainPeriod(payments, benefits);
        if (benefits.OnDeath.PaysInstalments)
            CheckInstalments(payments);
        if (!benefits.Shares.AreFull)
            CheckShares(benefits);
        if (payments.Proportion)
            CheckProportion(payments, benefits);
        if (annuity.PremiumYears is { } years)
            CheckPremiumYears(years, benefits);
    }

    /// <summary>Refuses what segment rates cannot value, since their discount factors jump.</summary>
    public static void CheckInterest(in Benefits benefits, Interest interest)
    {
        if (interest.HasJumps && !benefits.IsPeriodic)
            throw new RefusalException(
                "basis.Interest.Segments",
                "Discount factors jump from one of the segments to the next, so they cannot value a continuous income (frequency) or a complete annuity (proportion)."
            );
    }

    private static void CheckWholePayments(double years, Payments payments, string parameter)
    {
        if (payments.Frequency == Frequency.Continuous)
            return;

        double count = years * (int)payments.Frequency;
        if (count < 0.5 || Math.Abs(count - Math.Round(count)) > WholeWithin)
            throw new RefusalException(
                parameter,
                $"{years} years is {count:G9} payments; it must be a whole number of them."
            );
    }

    private static void CheckCertainPeriod(Payments payments, in Benefits benefits)
    {
        const string Parameter = "annuity.Payments.CertainYears";
        CheckWholePayments(payments.CertainYears, payments, Parameter);
        if (payments.CertainYears > payments.TermYears)
            throw new RefusalException(
                Parameter,
                $"The certain period of {payments.CertainYears} years is longer than the term of {payments.TermYears}."
            );
        if (benefits.OnDeath.PaysInstalments)
            throw new RefusalException(
                Parameter,
                "An instalment refund is already a certain period; it cannot have another."
            );

        bool refundOutlastsDeferral = benefits.OnDeath.End > Math.Max(0, benefits.Schedule.Start) + DeathCover.SameTime;
        if (benefits.OnDeath.DeductsIncome && refundOutlastsDeferral)
            throw new RefusalException(
                Parameter,
                "With a certain period a cash refund must end by the income start; set its untilAge, or drop one of the two."
            );
    }

    private static void CheckInstalments(Payments payments)
    {
        if (payments.TermYears is not null)
            throw new RefusalException(
                "annuity.Payments.TermYears",
                "An instalment refund pays until the premium is returned, so it cannot have a term."
            );
        if (double.IsFinite(payments.Escalation.YearsOfIncome))
            throw new RefusalException(
                "annuity.Payments.Escalation.Steps",
                "An instalment refund pays until the premium is returned, so the last of the factors cannot be 0."
            );
    }

    private static void CheckShares(in Benefits benefits)
    {
        SurvivorShares shares = benefits.Shares;
        if (shares.IsContingent && benefits.OnDeath.Exists)
            throw new RefusalException(
                "annuity.Joint.Contingent",
                "A contingent pension pays nothing if the annuitant dies before the start, so until it has started it cannot have a death benefit."
            );
        if (shares.Both < 1 && NeedsFullIncomeWhileBothLive(benefits) is { } term)
            throw new RefusalException(
                "annuity.Joint.BothShare",
                $"A share below 1 while both live is not offered with {term}."
            );
        if (shares.ChangeOnFirstDeath && NeedsFullIncomeForSurvivor(benefits) is { } other)
        {
            string parameter = shares.PartnerOnly < 1 ? "annuity.Joint.PartnerShare" : "annuity.Joint.AnnuitantShare";
            throw new RefusalException(parameter, $"A share below 1 is not offered with {other}.");
        }
    }

    private static string? NeedsFullIncomeWhileBothLive(in Benefits benefits) =>
        benefits switch
        {
            { Schedule.HasCertainPeriod: true } => "a certain period (certainYears)",
            { PaysAccruedIncome: true } => "a complete annuity (proportion)",
            { OnDeath.IsRefund: true } => "a refund",
            _ => null,
        };

    private static string? NeedsFullIncomeForSurvivor(in Benefits benefits) =>
        benefits switch
        {
            { OnDeath.PaysInstalments: true } => "an instalment refund",
            { OnDeath.DeductsIncome: true, Schedule.PerYear: 0 } => "a cash refund on a continuous income (frequency)",
            { PaysAccruedIncome: true } => "a complete annuity (proportion)",
            _ => null,
        };

    private static void CheckProportion(Payments payments, in Benefits benefits)
    {
        string? cause = payments switch
        {
            { Frequency: Frequency.Continuous } => "a continuous income accrues nothing",
            { Timing: Timing.Advance } => "the timing must be arrears",
            _ when benefits.OnDeath.Exists => "there can be no other death benefit",
            _ => null,
        };
        if (cause is not null)
            throw new RefusalException(
                "annuity.Payments.Proportion",
                $"A complete annuity pays the income accrued at death, so {cause}."
            );
    }

    private static void CheckPremiumYears(int years, in Benefits benefits)
    {
        const string Parameter = "annuity.PremiumYears";
        if (years > benefits.Schedule.Start + DeathCover.SameTime)
            throw new RefusalException(
                Parameter,
                $"{years} years of premiums do not fit within the deferral of {benefits.Schedule.Start}."
            );
        if (benefits.OnDeath.Exists)
            throw new RefusalException(Parameter, "Yearly premiums are not offered with a death benefit.");
    }
}
