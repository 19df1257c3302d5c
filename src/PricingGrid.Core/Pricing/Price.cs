namespace PricingGrid.Core;

/// <summary>The price of a first-year income of 1 a year. Where the contract is not viable, every figure is NaN.</summary>
public readonly record struct Price
{
    internal static Price NotViable =>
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

    /// <summary>The first-year income that a premium buys. With money expenses, price for that <see cref="Amount"/>.</summary>
    public double IncomeFor(double premium) => premium / Value;

    /// <summary>The premium for a first-year income. With money expenses, price for that <see cref="Amount"/>.</summary>
    public double PremiumFor(double income) => income * Value;
}
