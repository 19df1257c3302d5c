namespace PricingGrid.Core;

/// <summary>
/// A = (1 + loading) × (income + death benefit, given A) + expenses, whose least root is the price.
/// Like its valuation, it is good only until the thread's next one.
/// </summary>
internal readonly struct Equation
{
    private readonly Worth expenses;

    public Equation(Annuity annuity, Basis basis, Amount amount, Bump? bump = null)
    {
        Expenses costs = basis.Expenses;
        double yearly =
            costs.PerYear == 0
                ? 0
                : costs.PerYear * Valuation.Of(annuity.YearlyWhileAnyoneLives(null), basis, bump).Income;
        Worth money = amount.PerIncome(costs.Upfront + yearly);
        expenses = money with { Slope = money.Slope + costs.PremiumShare };
        Markup = 1 + basis.Loading;
        Valuation = Valuation.Of(annuity, basis, bump);
        LifeOnlyPrice = (Markup * Valuation.Income + expenses.Value) / Kept;
    }

    public Valuation Valuation { get; }

    /// <summary>1 + loading.</summary>
    public double Markup { get; }

    /// <summary>What is left of each unit of premium after the expenses that grow with it.</summary>
    public double Kept => 1 - expenses.Slope;

    /// <summary>The root if there were no death benefit, below which there is none.</summary>
    public double LifeOnlyPrice { get; }

    /// <summary>A price to start from, which may be on either side of the root.</summary>
    public double Guess => Valuation.Guess(LifeOnlyPrice, Kept / Markup);

    /// <summary>The right side less the left.</summary>
    public Worth Shortfall(double price, Worth deathBenefit) =>
        new(
            Markup * (Valuation.Income + deathBenefit.Value) + expenses.Value - Kept * price,
            Markup * deathBenefit.Slope - Kept
        );
}
