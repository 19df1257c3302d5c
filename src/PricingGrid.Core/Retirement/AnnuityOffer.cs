namespace PricingGrid.Core;

/// <summary>A contract on sale at one date, for any premium.</summary>
internal sealed class AnnuityOffer
{
    private readonly Annuity annuity;
    private readonly Basis basis;

    // What a premium so large that money expenses vanish would pay.
    private readonly Price lowest;

    /// <exception cref="RefusalException">The contract cannot be valued on the basis.</exception>
    public AnnuityOffer(Annuity annuity, Basis basis) =>
        (this.annuity, this.basis, lowest) = (annuity, basis, Pricer.Price(annuity, WithMoneyExpensesTimes(basis, 0)));

    /// <summary>Whether any premium buys the contract.</summary>
    public bool IsViable => lowest.IsViable;

    /// <summary>The yearly income that a premium above 0 buys; null if it cannot bear the expenses.</summary>
    public double? IncomeFor(double premium)
    {
        // A fund can outgrow the largest premium, but the price depends only on expenses ÷ premium.
        double accepted = Math.Min(premium, Limits.Amount.Max);
        Price price = basis.Expenses is { Upfront: 0, PerYear: 0 }
            ? lowest
            : Pricer.Price(annuity, WithMoneyExpensesTimes(basis, accepted / premium), Amount.Premium(accepted));
        return price.IsViable ? price.IncomeFor(premium) : null;
    }

    private static Basis WithMoneyExpensesTimes(Basis basis, double factor) =>
        basis with
        {
            Expenses = basis.Expenses with
            {
                Upfront = factor * basis.Expenses.Upfront,
                PerYear = factor * basis.Expenses.PerYear,
            },
        };
}
