namespace PricingGrid.Core;

/// <summary>Prices at which every seller breaks even, and what everyone holds at them.</summary>
/// <param name="Prices">The prices, highest refund first.</param>
/// <param name="Holdings">Of each kind of annuity: money in period 2.</param>
/// <param name="EquivalentConsumption">The level consumption that gives the same welfare.</param>
/// <param name="NeededShorterSteps">Whether the prices settled only at a slower pace.</param>
internal sealed record Equilibrium(
    AnnuityPrices Prices,
    double[] Holdings,
    double EquivalentConsumption,
    bool NeededShorterSteps
);

/// <summary>Alternates between the best holdings at some prices and the prices that break even on those holdings.</summary>
internal static class EquilibriumSearch
{
    /// <summary>Resale is one kind of annuity, whose refund is the selling price. Null if the prices do not settle.</summary>
    public static Equilibrium? WithResale(Economy economy, CancellationToken cancellation) =>
        Search(economy, [economy.LowestSurvival], BreakEvenOnResale, cancellation);

    /// <summary>With these refunds, highest first, and no resale. Null if the prices do not settle.</summary>
    public static Equilibrium? WithRefunds(Economy economy, double[] refunds, CancellationToken cancellation) =>
        Search(economy, refunds, BreakEvenOnRefunds, cancellation);

    private static Equilibrium? Search(
        Economy economy,
        double[] refunds,
        Func<LateTrading, double[], AnnuityPrices> breakEvenPrices,
        CancellationToken cancellation
    )
    {
        double[] earlyPrices = Array.ConvertAll(refunds, _ => economy.MeanSurvival);
        var start = new AnnuityPrices(earlyPrices, refunds, Buy: economy.HighestSurvival);
        var adjustment = new PriceAdjustment(start, scale: economy.HighestSurvival);
        var optimizer = new HoldingsOptimizer(cancellation);
        double[] holdings = new double[refunds.Length];
        holdings[0] = 1;
        while (!adjustment.IsExhausted)
        {
            var trading = new LateTrading(economy, adjustment.Prices);
            if (optimizer.BestHoldings(trading, holdings) is not { } best)
                return null;

            holdings = best;
            double buyPrice = TradersSurvival(trading, holdings, trade => trade.Traded) ?? economy.HighestSurvival;
            AnnuityPrices target = breakEvenPrices(trading, holdings) with { Buy = buyPrice };
            if (adjustment.HasReached(target))
                return Describe(trading, holdings, adjustment.IsSlowed);
            adjustment.MoveToward(target);
        }

        return null;
    }

    private static AnnuityPrices BreakEvenOnResale(LateTrading trading, double[] holdings)
    {
        double Sold(LateTrade trade) => trade.KindsReturned > 0 ? holdings[0] : -trade.Traded;
        double sellPrice = TradersSurvival(trading, holdings, Sold) ?? trading.Economy.LowestSurvival;
        return trading.Prices with { Refunds = [sellPrice] };
    }

    /// <summary>A unit of each kind costs its seller the refund where it is handed back, and p where it is kept.</summary>
    private static AnnuityPrices BreakEvenOnRefunds(LateTrading trading, double[] holdings)
    {
        double[] costs = new double[holdings.Length];
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            for (int kind = 0; kind < costs.Length; kind++)
            {
                double extraIfReturned = trading.Prices.Refunds[kind] - trade.Survival;
                double cost = trade.Survival + ShareReturned(trade, kind, holdings[kind]) * extraIfReturned;
                costs[kind] += trade.Probability * cost;
            }
        }

        return trading.Prices with
        {
            Early = costs,
        };
    }

    private static double ShareReturned(LateTrade trade, int kind, double holding)
    {
        if (kind < trade.KindsReturned)
            return 1;
        return kind == trade.KindsReturned && trade.Traded < 0 ? Math.Min(1, -trade.Traded / holding) : 0;
    }

    /// <summary>The mean p of those whose amount is positive, weighted by it; null if there are none.</summary>
    private static double? TradersSurvival(LateTrading trading, double[] holdings, Func<LateTrade, double> amount)
    {
        double volume = 0;
        double cost = 0;
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            double weight = trade.Probability * Math.Max(0, amount(trade));
            volume += weight;
            cost += weight * trade.Survival;
        }

        return volume > 0 ? cost / volume : null;
    }

    /// <summary>The equilibrium in money; null if its welfare is not finite.</summary>
    private static Equilibrium? Describe(LateTrading trading, double[] holdings, bool neededShorterSteps)
    {
        Economy economy = trading.Economy;
        double welfare = 0;
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            double laterUtility = trade.Survival == 0 ? 0 : trade.Survival * economy.Utility(trade.Consumption2);
            welfare += trade.Probability * (economy.Utility(trade.Consumption1) + laterUtility);
        }

        if (!double.IsFinite(welfare))
            return null;
        return new Equilibrium(
            trading.Prices,
            Array.ConvertAll(holdings, holding => holding * economy.FirstBest),
            economy.EquivalentConsumption(welfare) * economy.FirstBest,
            neededShorterSteps
        );
    }
}
