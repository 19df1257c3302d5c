namespace PricingGrid.Core;

/// <summary>The size of a contract, on which the price depends only through money expenses. The default is an income of 1.</summary>
public readonly record struct Amount
{
    private readonly double premium,
        income;

    private Amount(double premium, double income) => (this.premium, this.income) = (premium, income);

    /// <summary>A contract bought with this single premium.</summary>
    public static Amount Premium(double money) => new(Limits.Amount.Check(money, nameof(money)), 0);

    /// <summary>A contract that pays this income in its first year.</summary>
    public static Amount Income(double money) => new(0, Limits.Amount.Check(money, nameof(money)));

    /// <summary>The first-year income at a price.</summary>
    public double IncomeAt(double price) =>
        premium > 0 ? premium / price
        : income > 0 ? income
        : 1;

    /// <summary>The single premium at a price.</summary>
    public double PremiumAt(double price) => premium > 0 ? premium : IncomeAt(price) * price;

    /// <summary>Money as a cost for each unit of income: a constant, and a part in proportion to the price.</summary>
    internal Worth PerIncome(double money) =>
        premium > 0 ? new Worth(0, money / premium) : new Worth(money / IncomeAt(1), 0);
}
