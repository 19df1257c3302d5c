namespace PricingGrid.Engine.Tests;

/// <summary>Sheshinski's households at given prices, solved by bisection on c₂ with no closed form.</summary>
internal sealed record SlowMarket(MarketEquilibriumRequest Economy, double BuyPrice, RefundableHolding[] Annuities)
{
    /// <summary>E[u(c₁) + p × u(c₂)].</summary>
    public double Welfare() =>
        People()
            .Sum(each =>
                each.Weight * (Utility(Consumption(each.Income, each.Second)) + each.Survival * Utility(each.Second))
            );

    public double Utility(double consumption) =>
        Economy.RiskAversion == 1
            ? Math.Log(consumption)
            : Math.Pow(consumption, 1 - Economy.RiskAversion) / (1 - Economy.RiskAversion);

    /// <summary>The expected profit on late purchases.</summary>
    public double LateProfit() =>
        People()
            .Sum(each =>
                each.Weight
                * (BuyPrice - each.Survival)
                * Math.Max(0, each.Second - Annuities.Sum(held => held.Holding))
            );

    /// <summary>The expected profit on one kind of annuity, after refunds.</summary>
    public double Profit(RefundableHolding annuity) =>
        People()
            .Sum(each =>
                each.Weight
                * (
                    (annuity.Price - each.Survival) * annuity.Holding
                    - (annuity.RefundPrice - each.Survival) * Returned(annuity, each.Second)
                )
            );

    public SlowMarket WithMore(double[] changes) =>
        this with
        {
            Annuities =
            [
                .. Annuities.Zip(changes, (held, change) =>
                    new RefundableHolding(held) { Holding = Math.Max(0, held.Holding + change) }
                ),
            ],
        };

    private double Returned(RefundableHolding annuity, double second) =>
        Math.Clamp(
            Annuities.Where(held => held.RefundPrice <= annuity.RefundPrice).Sum(held => held.Holding) - second,
            0,
            annuity.Holding
        );

    private double Consumption(double income, double second) =>
        Economy.InitialIncome
        + income
        - BuyPrice * Math.Max(0, second - Annuities.Sum(held => held.Holding))
        + Annuities.Sum(held => held.RefundPrice * Returned(held, second) - held.Price * held.Holding);

    private IEnumerable<(double Weight, double Survival, double Income, double Second)> People() =>
        from p in Economy.Survival
        from y in Economy.LaterIncome
        select (p.Probability * y.Probability, p.Value, y.Value, Choose(p.Value, y.Value));

    private double Choose(double survival, double income)
    {
        double low = 0,
            high = 100;
        for (int i = 0; i < 60; i++)
        {
            double second = (low + high) / 2,
                first = Consumption(income, second);
            double cost = Annuities
                .Where(held => Returned(held, second) > 0)
                .Select(held => held.RefundPrice)
                .Append(BuyPrice)
                .Min();
            (low, high) =
                first > 0 && survival * Math.Pow(first / second, Economy.RiskAversion) > cost
                    ? (second, high)
                    : (low, second);
        }

        return low;
    }
}
