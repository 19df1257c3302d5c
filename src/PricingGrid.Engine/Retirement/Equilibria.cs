using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Sheshinski's annuity market.</summary>
internal static class Equilibria
{
    private const int MostOutcomes = 100,
        MostRefunds = 10;

    // Lets thirds be written to six decimals.
    private const double SumWithin = 2e-6;

    // Lets a refund price be the mean survival chance, however that was rounded.
    private const double Rounding = 1e-12;

    private static readonly AcceptedRange RiskAversion = new(0.1, 50),
        Money = new(0, Limits.Amount.Max);

    public static MarketEquilibriumResponse Solve(MarketEquilibriumRequest request, CancellationToken cancellation)
    {
        Core.Economy economy = Read(request, Field.Root());
        var sequential = Core.MarketEquilibrium.Sequential(economy, cancellation);
        var answer = new MarketEquilibriumResponse
        {
            FirstBest = new FirstBestAllocation { EquivalentConsumption = economy.FirstBest },
            Sequential = sequential is null ? new() : Sequential(sequential),
            Warnings = { Warnings(sequential, "sequential") },
        };
        if (request.RefundPrices.Count > 0)
        {
            double[] ranked = [.. request.RefundPrices.OrderDescending()];
            var refundable = Core.MarketEquilibrium.Refundable(
                economy,
                [.. ranked.Select(refund => Math.Min(refund, economy.MeanSurvival))],
                cancellation
            );
            answer.Refundable = refundable is null ? new() : Refundable(refundable, request.RefundPrices, ranked);
            answer.Warnings.AddRange(Warnings(refundable, "refundable"));
        }

        return answer;
    }

    private static string[] Warnings(Core.MarketEquilibrium? market, string name) =>
        market switch
        {
            null => [$"No {name} equilibrium was found: its prices did not settle."],
            { WasSlowed: true } =>
            [
                $"The {name} market's prices did not settle when moved 0.3 of the way in each round; this equilibrium was reached by going on in shorter steps.",
            ],
            _ => [],
        };

    private static SequentialEquilibrium Sequential(Core.MarketEquilibrium market) =>
        new()
        {
            Found = true,
            EarlyPrice = market.Prices.Early[0],
            Holding = market.Holdings[0],
            BuyPrice = market.Prices.Buy,
            SellPrice = market.Prices.Refunds[0],
            EquivalentConsumption = market.EquivalentConsumption,
        };

    private static RefundableEquilibrium Refundable(
        Core.MarketEquilibrium market,
        IEnumerable<double> refunds,
        double[] ranked
    )
    {
        RefundableHolding Holding(double refund)
        {
            int kind = Array.IndexOf(ranked, refund);
            double price = market.Prices.Early[kind];
            return new RefundableHolding
            {
                RefundPrice = refund,
                Holding = market.Holdings[kind],
                Price = price,
                OptionPrice = Math.Max(0, price - refund),
            };
        }

        return new()
        {
            Found = true,
            Annuities = { refunds.Select(Holding) },
            BuyPrice = market.Prices.Buy,
            EquivalentConsumption = market.EquivalentConsumption,
        };
    }

    private static Core.Economy Read(MarketEquilibriumRequest request, Field at)
    {
        double riskAversion = at.Required("riskAversion", request.HasRiskAversion, request.RiskAversion, RiskAversion);
        double initialIncome = at.Required("initialIncome", request.HasInitialIncome, request.InitialIncome, Money);
        Core.Chance[]? survival = ReadChances(request.Survival, Limits.Share, at["survival"]),
            incomes = ReadChances(request.LaterIncome, Money, at["laterIncome"]);
        double? meanSurvival = survival?.Sum(chance => chance.Value * chance.Probability);
        if (meanSurvival == 0)
            at["survival"]
                .Refuse("Nobody lives to period 2, so there is no annuity to price; a value must be above 0.");
        if (initialIncome + incomes?.Min(chance => chance.Value) == 0)
            at["initialIncome"]
                .Refuse("With a laterIncome of 0 it must be above 0, or somebody has nothing to consume.");
        CheckRefunds(request.RefundPrices, meanSurvival, at["refundPrices"]);
        at.ThrowIfWrong();
        return new Core.Economy(riskAversion, initialIncome, survival!, incomes!);
    }

    /// <summary>The outcomes that can happen; null, and a fault, if they are no distribution.</summary>
    private static Core.Chance[]? ReadChances(RepeatedField<MarketOutcome> outcomes, AcceptedRange range, Field at)
    {
        int faults = at.FaultCount;
        if (outcomes.Count is 0 or > MostOutcomes)
            at.Refuse(
                $"It has {outcomes.Count} outcomes; give from 1 to {MostOutcomes}, each a value and its probability."
            );
        Core.Chance[] chances =
        [
            .. outcomes
                .Take(MostOutcomes)
                .Select(
                    (outcome, i) =>
                        new Core.Chance(
                            at[i].Number("value", outcome.Value, range),
                            at[i].Number("probability", outcome.Probability, Limits.Share)
                        )
                ),
        ];
        double total = chances.Sum(chance => chance.Probability);
        if (at.FaultCount == faults && Math.Abs(total - 1) > SumWithin)
            at.Refuse($"The outcomes have a total probability of {total:G9}; it must be 1.");
        return at.FaultCount > faults
            ? null
            :
            [
                .. chances
                    .Where(chance => chance.Probability > 0)
                    .Select(chance => chance with { Probability = chance.Probability / total }),
            ];
    }

    private static void CheckRefunds(RepeatedField<double> refunds, double? meanSurvival, Field at)
    {
        if (refunds.Count > MostRefunds)
            at.Refuse($"It has {refunds.Count} prices; there may be {MostRefunds}.");
        foreach ((int i, double refund) in refunds.Take(MostRefunds).Index())
        {
            if (!Limits.Share.Holds(refund))
                at[i].Number(refund, Limits.Share);
            else if (refund > meanSurvival + Rounding)
                at[i]
                    .Refuse(
                        $"{refund} is above the mean survival chance, {meanSurvival:G9}: the annuity would be bought only to be handed back."
                    );
            else if (refunds.Take(i).Contains(refund))
                at[i].Refuse($"{refund} is given twice; each kind of annuity needs a refund price of its own.");
        }
    }
}
