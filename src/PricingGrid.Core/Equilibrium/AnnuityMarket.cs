namespace PricingGrid.Core;

/// <summary>One outcome of a discrete distribution.</summary>
/// <param name="Value">A survival chance or an income.</param>
/// <param name="Probability">Its probability, 0 to 1.</param>
public readonly record struct MarketOutcome(double Value, double Probability);

/// <summary>
/// Sheshinski's annuity market: three periods, with no interest. Annuities are bought in period 0. In period 1 each
/// person learns in private a survival chance p and an independent income, trades, and consumes c₁. In period 2 a
/// survivor consumes c₂, the annuities then held.
/// </summary>
/// <remarks>
/// Several equilibria may exist, and welfare differs between them. The one that is found is reached by starting the
/// buying price at the highest p, the selling price at the lowest, and early prices at the mean.
/// </remarks>
public sealed class AnnuityMarket
{
    private readonly Economy economy;

    /// <summary>A market of people who are all alike in period 0.</summary>
    /// <param name="riskAversion">γ in the utility c^(1 − γ) / (1 − γ), or ln c at 1: from 0.1 to 50.</param>
    /// <param name="initialIncome">Everyone's income in period 0.</param>
    /// <param name="survival">The distribution of p: up to 100 outcomes.</param>
    /// <param name="laterIncome">The distribution of the income in period 1: up to 100 outcomes.</param>
    /// <exception cref="RefusalException">Probabilities do not total 1, nobody survives, or somebody has no income.</exception>
    public AnnuityMarket(
        double riskAversion,
        double initialIncome,
        IEnumerable<MarketOutcome> survival,
        IEnumerable<MarketOutcome> laterIncome
    )
    {
        MarketRules.RiskAversion.Check(riskAversion, nameof(riskAversion));
        MarketRules.Income.Check(initialIncome, nameof(initialIncome));
        MarketOutcome[] chances = Checked(survival, Limits.Share, nameof(survival));
        MarketOutcome[] incomes = Checked(laterIncome, MarketRules.Income, nameof(laterIncome));
        Arguments.ThrowFirst(MarketRules.Refusals(initialIncome, chances, incomes));
        economy = new Economy(riskAversion, initialIncome, Normalized(chances), Normalized(incomes));
    }

    /// <summary>What everyone consumes in both periods if all risks are shared.</summary>
    public double FirstBestConsumption => economy.FirstBest;

    /// <summary>The market in which annuities can be bought and sold again in period 1; null if its prices do not settle.</summary>
    public SequentialEquilibrium? SolveSequential(CancellationToken cancellation = default)
    {
        if (EquilibriumSearch.WithResale(economy, cancellation) is not { } found)
            return null;
        return new SequentialEquilibrium
        {
            EarlyPrice = found.Prices.Early[0],
            Holding = found.Holdings[0],
            BuyPrice = found.Prices.Buy,
            SellPrice = found.Prices.Refunds[0],
            EquivalentConsumption = found.EquivalentConsumption,
            NeededShorterSteps = found.NeededShorterSteps,
        };
    }

    /// <summary>The market with refundable annuities and no resale; null if its prices do not settle.</summary>
    /// <param name="refundPrices">What each kind can be handed back for: up to 10 prices, from 0 to the mean of p.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="RefusalException">A price is above the mean of p, or is given twice.</exception>
    public RefundableEquilibrium? SolveRefundable(
        IEnumerable<double> refundPrices,
        CancellationToken cancellation = default
    )
    {
        double[] refunds = Arguments.Numbers(refundPrices, Limits.Share, MarketRules.MaxRefundPrices);
        for (int i = 0; i < refunds.Length; i++)
        {
            if (MarketRules.RefundFault(refunds, i, economy.MeanSurvival) is { } fault)
                throw new RefusalException($"refundPrices[{i}]", fault);
        }

        double[] highestFirst = [.. refunds.OrderDescending()];
        double[] capped = Array.ConvertAll(highestFirst, refund => Math.Min(refund, economy.MeanSurvival));
        if (EquilibriumSearch.WithRefunds(economy, capped, cancellation) is not { } found)
            return null;

        RefundableHolding HoldingOf(double refund)
        {
            int kind = Array.IndexOf(highestFirst, refund);
            return new RefundableHolding
            {
                RefundPrice = refund,
                Holding = found.Holdings[kind],
                Price = found.Prices.Early[kind],
            };
        }

        return new RefundableEquilibrium
        {
            Annuities = Array.ConvertAll(refunds, HoldingOf),
            BuyPrice = found.Prices.Buy,
            EquivalentConsumption = found.EquivalentConsumption,
            NeededShorterSteps = found.NeededShorterSteps,
        };
    }

    private static MarketOutcome[] Checked(IEnumerable<MarketOutcome> outcomes, AcceptedRange values, string name)
    {
        MarketOutcome[] copy = Arguments.NonEmpty(outcomes, MarketRules.MaxOutcomes, name);
        foreach (MarketOutcome outcome in copy)
        {
            values.Check(outcome.Value, name);
            Limits.Share.Check(outcome.Probability, name);
        }

        return MarketRules.DistributionFault(copy) is { } fault ? throw new RefusalException(name, fault) : copy;
    }

    /// <summary>The outcomes that can happen, with probabilities that total exactly 1.</summary>
    private static MarketOutcome[] Normalized(MarketOutcome[] outcomes)
    {
        double total = outcomes.Sum(outcome => outcome.Probability);
        IEnumerable<MarketOutcome> possible = outcomes.Where(outcome => outcome.Probability > 0);
        return [.. possible.Select(outcome => outcome with { Probability = outcome.Probability / total })];
    }
}

/// <summary>An equilibrium with resale. Prices are of 1 in period 2, paid to a survivor.</summary>
public sealed record SequentialEquilibrium
{
    internal SequentialEquilibrium() { }

    /// <summary>The price in period 0, which is the mean survival chance.</summary>
    public double EarlyPrice { get; internal init; }

    /// <summary>What everyone buys in period 0.</summary>
    public double Holding { get; internal init; }

    /// <summary>The price to a buyer in period 1.</summary>
    public double BuyPrice { get; internal init; }

    /// <summary>The price to a seller in period 1.</summary>
    public double SellPrice { get; internal init; }

    /// <summary>The level consumption that gives the same welfare.</summary>
    public double EquivalentConsumption { get; internal init; }

    /// <summary>Whether the prices settled only in steps shorter than 0.3 of the way to breaking even.</summary>
    public bool NeededShorterSteps { get; internal init; }
}

/// <summary>An equilibrium with refundable annuities. Prices are of 1 in period 2, paid to a survivor.</summary>
public sealed record RefundableEquilibrium
{
    internal RefundableEquilibrium() { }

    /// <summary>One for each refund price, in the order in which they were given.</summary>
    public IReadOnlyList<RefundableHolding> Annuities { get; internal init; } = [];

    /// <summary>The price to a buyer in period 1.</summary>
    public double BuyPrice { get; internal init; }

    /// <summary>The level consumption that gives the same welfare.</summary>
    public double EquivalentConsumption { get; internal init; }

    /// <summary>Whether the prices settled only in steps shorter than 0.3 of the way to breaking even.</summary>
    public bool NeededShorterSteps { get; internal init; }
}

/// <summary>One kind of refundable annuity in equilibrium.</summary>
public readonly record struct RefundableHolding
{
    /// <summary>What it can be handed back for in period 1.</summary>
    public double RefundPrice { get; internal init; }

    /// <summary>What everyone buys of it in period 0.</summary>
    public double Holding { get; internal init; }

    /// <summary>The price in period 0 at which its seller breaks even.</summary>
    public double Price { get; internal init; }

    /// <summary>The cost of the equivalent option to buy the annuity in period 1 at the refund price.</summary>
    public double OptionPrice => Math.Max(0, Price - RefundPrice);
}
