namespace PricingGrid.Core;

/// <summary>Refuses terms that have no meaning together.</summary>
internal static class ContractRules
{
    // Lets 1/12 be written to eight decimals.
    private const double WholeWithin = 1e-6;

    public static void Check(Annuity annuity)
    {
        Payments payments = annuity.Payments;
        if (payments.TermYears is { } term)
            CheckWholePayments(term, payments, "contract.payments.termYears");
        if (payments.CertainYears > 0)
            CheckCertainPeriod(annuity);
        if (annuity.DeathBenefit is InstalmentRefund && payments.TermYears is not null)
            throw new RefusalException(
                "contract.payments.termYears",
                "An instalment refund pays until the premium is returned, so it cannot have a term."
            );
        if (annuity.Joint is { IsReduced: true })
            CheckReducedShares(annuity, annuity.Joint);
        if (payments.Proportion)
            CheckProportion(annuity);
        if (annuity.PremiumYears is { } years)
            CheckPremiumYears(annuity, years);
    }

    private static void CheckWholePayments(double years, Payments payments, string field)
    {
        double count = years * (int)payments.Frequency;
        if (
            payments.Frequency != Frequency.Continuous
            && (count < 0.5 || Math.Abs(count - Math.Round(count)) > WholeWithin)
        )
            throw new RefusalException(
                field,
                $"{years} years is {count:G9} payments; it must be a whole number of them."
            );
    }

    private static void CheckCertainPeriod(Annuity annuity)
    {
        const string Field = "contract.payments.certainYears";
        Payments payments = annuity.Payments;
        CheckWholePayments(payments.CertainYears, payments, Field);
        if (payments.CertainYears > payments.TermYears)
            throw new RefusalException(
                Field,
                $"The certain period of {payments.CertainYears} years is longer than the term of {payments.TermYears}."
            );
        if (annuity.DeathBenefit is InstalmentRefund)
            throw new RefusalException(
                Field,
                "An instalment refund is already a certain period; it cannot have another."
            );
        if (annuity.DeathBenefit is CashRefund && annuity.YearsToRefundLimit > payments.DeferralYears + 1e-9)
            throw new RefusalException(
                Field,
                "With a certain period a cash refund must end by the income start; set its untilAge, or drop one of the two."
            );
    }

    private static void CheckReducedShares(Annuity annuity, Joint joint)
    {
        string? cause = annuity switch
        {
            { DeathBenefit: InstalmentRefund } => "an instalment refund",
            { DeathBenefit: CashRefund, Payments.Frequency: Frequency.Continuous } =>
                "a cash refund on a continuous income (frequency)",
            { Payments.Proportion: true } => "a complete annuity (proportion)",
            _ => null,
        };
        if (cause is not null)
            throw new RefusalException(
                joint.PartnerShare < 1 ? "contract.joint.partnerShare" : "contract.joint.annuitantShare",
                $"A share below 1 is not offered with {cause}."
            );
    }

    private static void CheckProportion(Annuity annuity)
    {
        string? cause = annuity switch
        {
            { Payments.Frequency: Frequency.Continuous } => "a continuous income accrues nothing",
            { Payments.Timing: Timing.Advance } => "the timing must be arrears",
            { DeathBenefit: not null } => "there can be no other death benefit",
            _ => null,
        };
        if (cause is not null)
            throw new RefusalException(
                "contract.payments.proportion",
                $"A complete annuity pays the income accrued at death, so {cause}."
            );
    }

    private static void CheckPremiumYears(Annuity annuity, int years)
    {
        const string Field = "contract.premiumYears";
        if (years > annuity.Payments.DeferralYears)
            throw new RefusalException(
                Field,
                $"{years} years of premiums do not fit within the deferral of {annuity.Payments.DeferralYears}."
            );
        if (annuity.DeathBenefit is not null)
            throw new RefusalException(Field, "Yearly premiums are not offered with a death benefit.");
    }
}
