namespace PricingGrid.Core;

/// <summary>The annuity from which a strategy or a linked income starts: a level income for life that has a price.</summary>
internal static class LevelLifeAnnuity
{
    /// <summary>The premium and the first year's income of a contract of this size.</summary>
    /// <exception cref="RefusalException">It has no price.</exception>
    public static (double Premium, double Income) Quote(Annuity annuity, Basis basis, Amount amount)
    {
        Price price = Pricer.Price(annuity, basis, amount);
        if (!price.IsViable)
            throw new RefusalException(
                "annuity",
                "The contract is not viable on this basis, so there is no income to start from."
            );
        return (amount.PremiumAt(price.Value), amount.IncomeAt(price.Value));
    }

    /// <summary>The terms by which a contract is not a level income for life, bought with one premium.</summary>
    public static IEnumerable<RefusalException> Refusals(Annuity annuity)
    {
        if (annuity.Payments.TermYears is not null)
            yield return new RefusalException(
                "annuity.Payments.TermYears",
                "This calculation starts from an income for life, so there can be no term."
            );
        if (!annuity.Payments.Escalation.IsLevel)
            yield return new RefusalException(
                annuity.Payments.Escalation.Rate == 0
                    ? "annuity.Payments.Escalation.Steps"
                    : "annuity.Payments.Escalation",
                "This calculation starts from a level income, so there can be no escalation."
            );
        if (annuity.Joint is { BothShare: < 1 })
            yield return new RefusalException(
                "annuity.Joint.BothShare",
                "This calculation shows the income while both lives are alive, so it must then be paid in full."
            );
        if (annuity.PremiumYears is not null)
            yield return new RefusalException(
                "annuity.PremiumYears",
                "In this calculation each annuity is bought with a single premium."
            );
    }
}
