namespace PricingGrid.Core;

/// <summary>The prices of 1 in period 2. Resale at a market price is one kind of annuity whose refund is that price.</summary>
/// <param name="Early">Each kind of annuity's, in period 0.</param>
/// <param name="Refunds">What each is handed back for in period 1, highest first.</param>
/// <param name="Buy">That of a purchase in period 1.</param>
internal sealed record AnnuityPrices(double[] Early, double[] Refunds, double Buy);

/// <summary>The best that people of one survival chance and income can do in period 1.</summary>
/// <param name="Survival">Their chance p.</param>
/// <param name="Probability">Their share of all people.</param>
/// <param name="Consumption1">c₁; not above 0 if the holdings cost more than they can raise.</param>
/// <param name="Consumption2">c₂.</param>
/// <param name="KindsReturned">How many kinds, from the highest refund down, they hand back in full.</param>
/// <param name="Traded">What they then buy or, if negative, hand back of the next kind.</param>
/// <param name="Price">The price of that trade; null if they make none.</param>
internal readonly record struct LateTrade(
    double Survival,
    double Probability,
    double Consumption1,
    double Consumption2,
    int KindsReturned,
    double Traded,
    double? Price
);

/// <summary>Period 1 at given prices, in closed form. Money is in units of the first best, so that powers of it stay in range.</summary>
internal sealed class LateTrading
{
    private const double MaxRatio = 1e150;

    // For each survival chance, the c₂ / c₁ at which trade stops: at each refund and, last, at the buying price.
    private readonly double[][] ratios;

    public LateTrading(Economy economy, AnnuityPrices prices)
    {
        Economy = economy;
        Prices = prices;

        // At a price q, u′(c₁) × q = p × u′(c₂), so c₂ / c₁ = (p / q)^(1 / γ).
        double Ratio(double survival, double price) =>
            survival == 0 ? 0 : Math.Min(MaxRatio, Math.Pow(survival / price, 1 / economy.RiskAversion));
        double[] latePrices = [.. prices.Refunds, prices.Buy];
        ratios = new double[economy.Survival.Length][];
        foreach ((int i, MarketOutcome survival) in economy.Survival.Index())
            ratios[i] = Array.ConvertAll(latePrices, price => Ratio(survival.Value, price));
    }

    public Economy Economy { get; }

    public AnnuityPrices Prices { get; }

    /// <summary>What each type of person does with these holdings.</summary>
    public IEnumerable<LateTrade> Trades(double[] holdings)
    {
        double cost = holdings.Zip(Prices.Early, (holding, price) => holding * price).Sum();
        double totalHolding = holdings.Sum();
        for (int i = 0; i < ratios.Length; i++)
        {
            MarketOutcome survival = Economy.Survival[i];
            foreach (MarketOutcome income in Economy.LaterIncome)
            {
                var withoutTrade = new LateTrade(
                    survival.Value,
                    survival.Probability * income.Probability,
                    Consumption1: (Economy.InitialIncome + income.Value) / Economy.FirstBest - cost,
                    Consumption2: totalHolding,
                    KindsReturned: 0,
                    Traded: 0,
                    Price: null
                );
                yield return BestTrade(withoutTrade, holdings, ratios[i]);
            }
        }
    }

    /// <summary>Buys more if c₂ is too low at the buying price, or else hands back each kind in turn while c₂ is too high.</summary>
    private LateTrade BestTrade(LateTrade position, double[] holdings, double[] ratio)
    {
        if (position.Consumption2 < ratio[^1] * position.Consumption1)
            return TradeAt(position, Prices.Buy, ratio[^1]);

        for (
            int kind = 0;
            kind < holdings.Length && position.Consumption2 >= ratio[kind] * position.Consumption1;
            kind++
        )
        {
            double laterKinds = 0;
            for (int later = kind + 1; later < holdings.Length; later++)
                laterKinds += holdings[later];

            LateTrade partlyReturned = TradeAt(position, Prices.Refunds[kind], ratio[kind]);
            if (partlyReturned.Consumption2 > laterKinds)
                return partlyReturned;
            position = position with
            {
                Consumption1 = position.Consumption1 + Prices.Refunds[kind] * holdings[kind],
                Consumption2 = laterKinds,
                KindsReturned = kind + 1,
            };
        }

        return position;
    }

    /// <summary>Trades at one price until c₂ / c₁ is the ratio.</summary>
    private static LateTrade TradeAt(LateTrade position, double price, double ratio)
    {
        double wealth = position.Consumption1 + price * position.Consumption2;
        double consumption1 = wealth / (1 + price * ratio);
        double consumption2 = ratio * consumption1;
        return position with
        {
            Consumption1 = consumption1,
            Consumption2 = consumption2,
            Traded = consumption2 - position.Consumption2,
            Price = price,
        };
    }
}
