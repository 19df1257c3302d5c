namespace PricingGrid.Core;

/// <summary>The price of a first-year income of 1 a year. Where the contract is not viable, every figure is NaN.</summary>
public readonly record struct Price
{
    /// <summary>The price of a contract that is not viable.</summary>
    internal static Price None =>
        new()
        {
            Value = double.NaN,
            IncomeValue = double.NaN,
            DeathBenefitValue = double.NaN,
        };

    /// <summary>Whether any premium pays for the contract.</summary>
    public bool IsViable => Value > 0;

    /// <summary>The least single premium that pays for the benefits, the loading and the expenses.</summary>
    public double Value { get; internal init; }

    /// <summary>The value of the income, before loading.</summary>
    public double IncomeValue { get; internal init; }

    /// <summary>The value of the death benefit at this price, before loading.</summary>
    public double DeathBenefitValue { get; internal init; }

    /// <summary>The level premium for each of <see cref="Annuity.PremiumYears"/>, if it has them.</summary>
    public double? AnnualPremium { get; internal init; }

    /// <summary>How the earnings at a hurdle rate run, for the warnings.</summary>
    internal EarningsPattern Earnings { get; init; }

    // Kept only where the price depends on the contract's size.
    internal Annuity? SizedAnnuity { private get; init; }

    internal Basis? SizedBasis { private get; init; }

    /// <summary>
    /// The first-year income that a premium buys, or NaN if it buys none. Where an expense or a lump sum in money makes the
    /// price depend on the contract's size, the contract is priced again for this premium.
    /// </summary>
    public double IncomeFor(double premium) =>
        premium / (DependsOn(premium) ? ValueFor(Amount.Premium(premium)) : Value);

    /// <summary>The premium for a first-year income, or NaN if there is none. As in <see cref="IncomeFor"/>, the size is allowed for.</summary>
    public double PremiumFor(double income) => income * (DependsOn(income) ? ValueFor(Amount.Income(income)) : Value);

    /// <summary>Prices are equal if their figures are.</summary>
    public bool Equals(Price other) => Figures.Equals(other.Figures);

    /// <inheritdoc/>
    public override int GetHashCode() => Figures.GetHashCode();

    /// <summary>Whether an expense or a lump sum in money makes a price depend on the contract's size.</summary>
    internal static bool DependsOnSize(in Expenses expenses, in DeathCover cover) =>
        expenses.Upfront > 0 || expenses.PerYear > 0 || cover.Money > 0;

    private (double, double, double, double?) Figures => (Value, IncomeValue, DeathBenefitValue, AnnualPremium);

    private bool DependsOn(double money) => SizedAnnuity is not null && Limits.Amount.Holds(money);

    private double ValueFor(Amount amount) => Pricer.Price(SizedAnnuity!, SizedBasis!, amount).Value;
}
