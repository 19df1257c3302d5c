using Google.Protobuf.Collections;
using MarketRules = PricingGrid.Core.MarketRules;

namespace PricingGrid.Engine;

/// <summary>Reads a request for Sheshinski's annuity market, and writes its answer.</summary>
internal static class Equilibria
{
    public static MarketEquilibriumResponse Solve(MarketEquilibriumRequest request, CancellationToken cancellation)
    {
        Core.AnnuityMarket market = Read(request, Field.Root());
        Core.SequentialEquilibrium? sequential = market.SolveSequential(cancellation);
        var answer = new MarketEquilibriumResponse
        {
            FirstBest = new FirstBestAllocation { EquivalentConsumption = market.FirstBestConsumption },
            Sequential = sequential is null ? new() : Answer(sequential),
            Warnings = { Warnings("sequential", sequential?.NeededShorterSteps) },
        };
        if (request.RefundPrices.Count > 0)
        {
            Core.RefundableEquilibrium? refundable = market.SolveRefundable(request.RefundPrices, cancellation);
            answer.Refundable = refundable is null ? new() : Answer(refundable);
            answer.Warnings.AddRange(Warnings("refundable", refundable?.NeededShorterSteps));
        }

        return answer;
    }

    /// <param name="market">Its name.</param>
    /// <param name="neededShorterSteps">Null if it has no equilibrium.</param>
    private static string[] Warnings(string market, bool? neededShorterSteps) =>
        neededShorterSteps switch
        {
            null => [$"No {market} equilibrium was found: its prices did not settle."],
            true =>
            [
                $"The {market} market's prices did not settle when moved 0.3 of the way in each round; this equilibrium was reached by going on in shorter steps.",
            ],
            false => [],
        };

    private static SequentialEquilibrium Answer(Core.SequentialEquilibrium equilibrium) =>
        new()
        {
            Found = true,
            EarlyPrice = equilibrium.EarlyPrice,
            Holding = equilibrium.Holding,
            BuyPrice = equilibrium.BuyPrice,
            SellPrice = equilibrium.SellPrice,
            EquivalentConsumption = equilibrium.EquivalentConsumption,
        };

    private static RefundableEquilibrium Answer(Core.RefundableEquilibrium equilibrium) =>
        new()
        {
            Found = true,
            Annuities = { equilibrium.Annuities.Select(Answer) },
            BuyPrice = equilibrium.BuyPrice,
            EquivalentConsumption = equilibrium.EquivalentConsumption,
        };

    private static RefundableHolding Answer(Core.RefundableHolding annuity) =>
        new()
        {
            RefundPrice = annuity.RefundPrice,
            Holding = annuity.Holding,
            Price = annuity.Price,
            OptionPrice = annuity.OptionPrice,
        };

    private static Core.AnnuityMarket Read(MarketEquilibriumRequest request, Field at)
    {
        double riskAversion = at.Required(
            "riskAversion",
            request.HasRiskAversion,
            request.RiskAversion,
            MarketRules.RiskAversion
        );
        double initialIncome = at.Required(
            "initialIncome",
            request.HasInitialIncome,
            request.InitialIncome,
            MarketRules.Income
        );
        Core.MarketOutcome[]? survival = ReadDistribution(request.Survival, Limits.Share, at["survival"]);
        Core.MarketOutcome[]? laterIncome = ReadDistribution(
            request.LaterIncome,
            MarketRules.Income,
            at["laterIncome"]
        );
        at.RefuseAll(MarketRules.Refusals(initialIncome, survival, laterIncome));
        CheckRefundPrices(
            request.RefundPrices,
            survival is null ? null : MarketRules.Mean(survival),
            at["refundPrices"]
        );
        at.ThrowIfWrong();
        return new Core.AnnuityMarket(riskAversion, initialIncome, survival!, laterIncome!);
    }

    /// <summary>The outcomes; null, and a fault, if they are no distribution.</summary>
    private static Core.MarketOutcome[]? ReadDistribution(
        RepeatedField<MarketOutcome> given,
        AcceptedRange values,
        Field at
    )
    {
        int faults = at.FaultCount;
        if (given.Count is 0 or > MarketRules.MaxOutcomes)
            at.Refuse(
                $"It has {given.Count} outcomes; give from 1 to {MarketRules.MaxOutcomes}, each a value and its probability."
            );

        Core.MarketOutcome Read(MarketOutcome outcome, int i) =>
            new(
                at[i].Number("value", outcome.Value, values),
                at[i].Number("probability", outcome.Probability, Limits.Share)
            );
        Core.MarketOutcome[] outcomes = [.. given.Take(MarketRules.MaxOutcomes).Select(Read)];
        if (at.FaultCount == faults && MarketRules.DistributionFault(outcomes) is { } fault)
            at.Refuse(fault);
        return at.FaultCount == faults ? outcomes : null;
    }

    private static void CheckRefundPrices(RepeatedField<double> given, double? meanSurvival, Field at)
    {
        if (given.Count > MarketRules.MaxRefundPrices)
            at.Refuse($"It has {given.Count} prices; there may be {MarketRules.MaxRefundPrices}.");
        double[] prices = [.. given.Take(MarketRules.MaxRefundPrices)];
        foreach ((int i, double price) in prices.Index())
        {
            if (!Limits.Share.Holds(price))
                at[i].Number(price, Limits.Share);
            else if (MarketRules.RefundFault(prices, i, meanSurvival) is { } fault)
                at[i].Refuse(fault);
        }
    }
}
