namespace PricingGrid.Core;

/// <summary>
/// price = (1 + loading) × (income + death benefit at that price) + expenses, of which the least root is wanted.
/// Like its valuation, it is good only until its workspace makes another.
/// </summary>
internal readonly struct Equation
{
    private readonly Amount size;

    // For each unit of income: a constant, and a part in proportion to the price.
    private readonly ValueAndSlope expenses;

    public Equation(Workspace workspace, Annuity annuity, Basis basis, Amount size, Bump? bump = null)
    {
        ResolvedContract contract = workspace.Resolve(annuity, basis);
        Expenses costs = basis.Expenses;
        double yearlyCosts =
            costs.PerYear == 0 ? 0 : costs.PerYear * workspace.YearlyExpenseFactor(contract, basis.Interest, bump);
        ValueAndSlope moneyCosts = size.PerIncome(costs.Upfront + yearlyCosts);

        this.size = size;
        expenses = moneyCosts with { Slope = moneyCosts.Slope + costs.PremiumShare };
        Markup = 1 + basis.Loading;
        Valuation = workspace.Value(contract, basis.Interest, bump);
        LifeOnlyPrice = (Markup * Valuation.Income + expenses.Value) / PremiumKept;
    }

    public Valuation Valuation { get; }

    /// <summary>1 + loading.</summary>
    public double Markup { get; }

    /// <summary>What is left of each unit of premium after the expenses that grow with it.</summary>
    public double PremiumKept => 1 - expenses.Slope;

    /// <summary>The root if there were no death benefit, below which there is none.</summary>
    public double LifeOnlyPrice { get; }

    /// <summary>A price to start from, which may be on either side of the root. Except for a continuous cash refund, it is the life-only price.</summary>
    public double Guess => Valuation.GuessPrice(LifeOnlyPrice, PremiumKept / Markup);

    /// <summary>The unloaded value of the death benefit at a price.</summary>
    public ValueAndSlope DeathBenefit(double price) => Valuation.DeathBenefit(price, size);

    /// <summary>The right side less the left.</summary>
    public ValueAndSlope Shortfall(double price, ValueAndSlope deathBenefit) =>
        new(
            Markup * (Valuation.Income + deathBenefit.Value) + expenses.Value - PremiumKept * price,
            Markup * deathBenefit.Slope - PremiumKept
        );
}
