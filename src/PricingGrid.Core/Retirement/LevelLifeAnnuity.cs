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

    /// <summary>The terms by which a contract is not level and for life.</summary>
    public static IEnumerable<RefusalException> Refusals(Annuity annuity)
    {
        if (annuity.Payments.TermYears is not null)
            yield return new RefusalException(
                "annuity.payments.termYears",
                "This calculation starts from an income for life, so there can be no term."
            );
        if (annuity.Payments.Escalation.Rate != 0)
            yield return new RefusalException(
                "annuity.payments.escalation",
                "This calculation starts from a level income, so there can be no escalation."
            );
    }
}
