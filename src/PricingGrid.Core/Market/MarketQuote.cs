namespace PricingGrid.Core;

/// <summary>A contract on offer in the market: its single premium for its first-year income.</summary>
public sealed record MarketQuote
{
    /// <summary>An offer of the annuity, at this premium for this income.</summary>
    public MarketQuote(Annuity annuity, double premium, double income)
    {
        ArgumentNullException.ThrowIfNull(annuity);
        Annuity = annuity;
        Premium = Limits.Amount.Check(premium, nameof(premium));
        Income = Limits.Amount.Check(income, nameof(income));
    }

    /// <summary>The contract.</summary>
    public Annuity Annuity { get; }

    /// <summary>The single premium: money above 0, to 1e15.</summary>
    public double Premium { get; }

    /// <summary>The income of the first year: money above 0, to 1e15.</summary>
    public double Income { get; }

    /// <summary>The premium for each unit of income, if that could be a price at all.</summary>
    internal static double CheckPrice(double premium, double income)
    {
        double price = premium / income;
        if (price is >= 1e-9 and <= 1e9)
            return price;
        throw new RefusalException(
            "income",
            $"The premium is {price:G6} times the yearly income; a price is between 1e-9 and 1e9."
        );
    }
}
