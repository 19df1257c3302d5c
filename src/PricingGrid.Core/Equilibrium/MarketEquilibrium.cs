namespace PricingGrid.Core;

/// <summary>Prices at which every seller breaks even, and what everyone holds at them.</summary>
/// <param name="Prices">The prices, highest refund first.</param>
/// <param name="Holdings">Of each kind of annuity: money in period 2.</param>
/// <param name="EquivalentConsumption">The level consumption that gives the same welfare.</param>
internal sealed record MarketEquilibrium(AnnuityPrices Prices, double[] Holdings, double EquivalentConsumption)
{
    /// <summary>Whether the prices settled only at a slower pace.</summary>
    public bool WasSlowed { get; private init; }

    /// <summary>With resale; the one refund is the selling price. Null if the prices do not settle.</summary>
    public static MarketEquilibrium? Sequential(Economy economy, CancellationToken cancellation) =>
        Search(economy, [economy.LowestSurvival], WithResale, cancellation);

    /// <summary>With these refunds, highest first, and no resale. Null if the prices do not settle.</summary>
    public static MarketEquilibrium? Refundable(Economy economy, double[] refunds, CancellationToken cancellation) =>
        Search(economy, refunds, WithRefunds, cancellation);

    private static MarketEquilibrium? Search(
        Economy economy,
        double[] refunds,
        Func<LateTrading, double[], AnnuityPrices> breakEven,
        CancellationToken cancellation
    )
    {
        var prices = new AnnuityPrices(
            [.. refunds.Select(_ => economy.MeanSurvival)],
            refunds,
            economy.HighestSurvival
        );
        var choice = new EarlyHoldings(cancellation);
        double[] holdings = [1, .. new double[refunds.Length - 1]];
        var search = new PriceSearch(prices, economy.HighestSurvival);
        while (!search.IsExhausted)
        {
            var trading = new LateTrading(economy, search.Prices);
            if (choice.Best(trading, holdings) is not { } best)
                return null;

            holdings = best;
            double buy = MeanSurvival(trading, holdings, trade => trade.Traded) ?? economy.HighestSurvival;
            if (!search.MoveToward(breakEven(trading, holdings) with { Buy = buy }))
                return Of(trading, holdings, search.WasSlowed);
        }

        return null;
    }

    private static AnnuityPrices WithResale(LateTrading trading, double[] holdings) =>
        trading.Prices with
        {
            Refunds =
            [
                MeanSurvival(trading, holdings, trade => trade.Emptied > 0 ? holdings[0] : -trade.Traded)
                    ?? trading.Economy.LowestSurvival,
            ],
        };

    private static AnnuityPrices WithRefunds(LateTrading trading, double[] holdings) =>
        trading.Prices with
        {
            Early = Costs(trading, holdings),
        };

    /// <summary>The mean p of those whose amount is positive, weighted by it; null if there are none.</summary>
    private static double? MeanSurvival(LateTrading trading, double[] holdings, Func<LateTrade, double> amount)
    {
        double total = 0,
            cost = 0;
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            double weight = trade.Probability * Math.Max(0, amount(trade));
            (total, cost) = (total + weight, cost + weight * trade.Survival);
        }

        return total > 0 ? cost / total : null;
    }

    /// <summary>What a unit of each kind costs its seller: the refund where it is handed back, and p where it is kept.</summary>
    private static double[] Costs(LateTrading trading, double[] holdings)
    {
        double[] costs = new double[holdings.Length];
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            for (int kind = 0; kind < costs.Length; kind++)
            {
                double returned =
                    kind < trade.Emptied ? 1
                    : kind == trade.Emptied && trade.Traded < 0 ? Math.Min(1, -trade.Traded / holdings[kind])
                    : 0;
                costs[kind] +=
                    trade.Probability * (trade.Survival + returned * (trading.Prices.Refunds[kind] - trade.Survival));
            }
        }

        return costs;
    }

    private static MarketEquilibrium? Of(LateTrading trading, double[] holdings, bool wasSlowed)
    {
        Economy economy = trading.Economy;
        double welfare = trading
            .Trades(holdings)
            .Sum(trade =>
                trade.Probability
                * (
                    economy.Utility(trade.First)
                    + (trade.Survival == 0 ? 0 : trade.Survival * economy.Utility(trade.Second))
                )
            );
        return double.IsFinite(welfare)
            ? new(
                trading.Prices,
                [.. holdings.Select(holding => holding * economy.FirstBest)],
                economy.EquivalentConsumption(welfare) * economy.FirstBest
            )
            {
                WasSlowed = wasSlowed,
            }
            : null;
    }
}
