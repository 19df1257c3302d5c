namespace PricingGrid.Core;

/// <summary>A contract on offer: its single premium for its first-year income.</summary>
internal sealed record MarketQuote(Annuity Annuity, double Premium, double Income)
{
    /// <summary>The premium for each unit of income, if that could be a price at all.</summary>
    public static double CheckPrice(double premium, double income) =>
        premium / income is >= 1e-9 and <= 1e9 and var price
            ? price
            : throw new RefusalException(
                "income",
                $"The premium is {premium / income:G6} times the yearly income; a price is between 1e-9 and 1e9."
            );
}
