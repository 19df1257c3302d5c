namespace PricingGrid.Core;

/// <summary>The prices of 1 in period 2. Resale at a market price is one kind of annuity whose refund is that price.</summary>
/// <param name="Early">Each kind of annuity's, in period 0.</param>
/// <param name="Refunds">What each is handed back for in period 1, highest first.</param>
/// <param name="Buy">That of a purchase in period 1.</param>
internal sealed record AnnuityPrices(double[] Early, double[] Refunds, double Buy);

/// <summary>The best that people of one survival chance and income can do in period 1.</summary>
/// <param name="Survival">Their chance p.</param>
/// <param name="Probability">Their share of all people.</param>
/// <param name="First">c₁; not above 0 if the holdings cost more than they can raise.</param>
/// <param name="Second">c₂.</param>
/// <param name="Emptied">How many kinds, from the highest refund down, they hand back in full.</param>
/// <param name="Traded">What they then buy or, if negative, hand back of the next kind.</param>
/// <param name="Price">The price of that trade; null if they make none.</param>
internal readonly record struct LateTrade(
    double Survival,
    double Probability,
    double First,
    double Second,
    int Emptied,
    double Traded,
    double? Price
);

/// <summary>Period 1 at given prices, in closed form. Money is in units of the first best, so that powers of it stay in range.</summary>
internal sealed class LateTrading
{
    private const double LargestRatio = 1e150;

    // For each survival chance, the c₂ / c₁ at which trade stops: at each refund and, last, at the buying price.
    private readonly double[][] ratios;

    public LateTrading(Economy economy, AnnuityPrices prices)
    {
        (Economy, Prices) = (economy, prices);
        double[] late = [.. prices.Refunds, prices.Buy];
        ratios = Array.ConvertAll(economy.Survival, p =>
            Array.ConvertAll(late, price =>
                p.Value == 0 ? 0 : Math.Min(LargestRatio, Math.Pow(p.Value / price, 1 / economy.RiskAversion))
            )
        );
    }

    public Economy Economy { get; }

    public AnnuityPrices Prices { get; }

    /// <summary>What each type of person does with these holdings.</summary>
    public IEnumerable<LateTrade> Trades(double[] holdings)
    {
        double cost = holdings.Zip(Prices.Early, (holding, price) => holding * price).Sum(),
            total = holdings.Sum();
        for (int i = 0; i < ratios.Length; i++)
        {
            foreach (Chance income in Economy.LaterIncome)
            {
                (double p, double probability) = Economy.Survival[i];
                double cash = (Economy.InitialIncome + income.Value) / Economy.FirstBest - cost;
                yield return Best(
                    new LateTrade(p, probability * income.Probability, cash, total, Emptied: 0, Traded: 0, Price: null),
                    holdings,
                    ratios[i]
                );
            }
        }
    }

    private LateTrade Best(LateTrade now, double[] holdings, double[] ratio)
    {
        if (now.Second < ratio[^1] * now.First)
            return TradeAt(now, Prices.Buy, ratio[^1]);

        for (int kind = 0; kind < holdings.Length && now.Second >= ratio[kind] * now.First; kind++)
        {
            double rest = 0;
            for (int later = kind + 1; later < holdings.Length; later++)
                rest += holdings[later];
            LateTrade part = TradeAt(now, Prices.Refunds[kind], ratio[kind]);
            if (part.Second > rest)
                return part;
            now = now with
            {
                First = now.First + Prices.Refunds[kind] * holdings[kind],
                Second = rest,
                Emptied = kind + 1,
            };
        }

        return now;
    }

    private static LateTrade TradeAt(LateTrade now, double price, double ratio)
    {
        double first = (now.First + price * now.Second) / (1 + price * ratio);
        return now with { First = first, Second = ratio * first, Traded = ratio * first - now.Second, Price = price };
    }
}
