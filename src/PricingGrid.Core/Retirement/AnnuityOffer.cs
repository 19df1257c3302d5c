namespace PricingGrid.Core;

/// <summary>A contract on sale at one date, for any premium.</summary>
internal sealed class AnnuityOffer
{
    private readonly Annuity annuity;
    private readonly Basis basis;

    // The price for a premium so large that money expenses vanish beside it.
    private readonly Price lowestPrice;

    /// <param name="year">The year of the sale.</param>
    /// <param name="annuity">The contract, with the ages of that year.</param>
    /// <param name="basis">The basis of that year.</param>
    /// <exception cref="RefusalException">No premium buys the contract. The field is <c>year</c>.</exception>
    public AnnuityOffer(int year, Annuity annuity, Basis basis)
    {
        this.annuity = annuity;
        this.basis = basis;
        try
        {
            Arguments.ThrowFirst(RetirementStrategy.Refusals(annuity));
            Warnings = Pricer.Warnings(annuity, basis);
            lowestPrice = Pricer.Price(annuity, ScaleMoneyExpenses(0));
        }
        catch (RefusalException refusal)
        {
            throw CannotBeQuoted(year, refusal.Message);
        }

        if (!lowestPrice.IsViable)
            throw new RefusalException(
                nameof(year),
                $"In year {year}, at age {annuity.Annuitant.Age:G9}, the contract is no longer viable: no premium pays for it."
            );
    }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Years from the purchase until the income starts.</summary>
    public double DeferralYears => annuity.YearsToStart;

    public static RefusalException CannotBeQuoted(int year, string cause) =>
        new(nameof(year), $"The contract cannot be quoted in year {year}. {cause}");

    /// <summary>The yearly income that a premium above 0 buys; null if it cannot bear the expenses.</summary>
    public double? IncomeFor(double premium)
    {
        Price price = lowestPrice;
        if (basis.Expenses is not { Upfront: 0, PerYear: 0 })
        {
            // A fund can outgrow the largest premium, but the price depends only on expenses ÷ premium.
            double accepted = Math.Min(premium, Limits.Amount.Max);
            price = Pricer.Price(annuity, ScaleMoneyExpenses(accepted / premium), Amount.Premium(accepted));
        }

        return price.IsViable ? premium / price.Value : null;
    }

    private Basis ScaleMoneyExpenses(double factor) =>
        basis with
        {
            Expenses = basis.Expenses with
            {
                Upfront = factor * basis.Expenses.Upfront,
                PerYear = factor * basis.Expenses.PerYear,
            },
        };
}
