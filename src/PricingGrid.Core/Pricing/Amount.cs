namespace PricingGrid.Core;

/// <summary>The size of a contract, on which the price depends only through expenses and lump sums in money. The default is an income of 1.</summary>
public readonly record struct Amount
{
    // At most one of the two is given, and the other is 0.
    private readonly double premium;
    private readonly double income;

    private Amount(double premium, double income)
    {
        this.premium = premium;
        this.income = income;
    }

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

    /// <summary>An income that follows from a premium, and so may be outside the accepted range.</summary>
    internal static Amount UncheckedIncome(double money) => new(0, money);

    /// <summary>Money as a cost for each unit of income: a constant, and a part in proportion to the price.</summary>
    internal ValueAndSlope PerIncome(double money) =>
        premium > 0 ? new ValueAndSlope(0, money / premium) : new ValueAndSlope(money / IncomeAt(1), 0);
}
