namespace PricingGrid.Core;

/// <summary>The people of an <see cref="AnnuityMarket"/>. Every outcome has a probability above 0.</summary>
/// <param name="RiskAversion">γ in the utility c^(1 − γ) / (1 − γ).</param>
/// <param name="InitialIncome">Everyone's income in period 0.</param>
/// <param name="Survival">The distribution of p.</param>
/// <param name="LaterIncome">The distribution of the income in period 1.</param>
internal sealed record Economy(
    double RiskAversion,
    double InitialIncome,
    MarketOutcome[] Survival,
    MarketOutcome[] LaterIncome
)
{
    public double MeanSurvival { get; } = Mean(Survival);

    public double LowestSurvival { get; } = Survival.Min(outcome => outcome.Value);

    public double HighestSurvival { get; } = Survival.Max(outcome => outcome.Value);

    /// <summary>What everyone consumes in both periods if all risks are shared.</summary>
    public double FirstBest { get; } = (InitialIncome + Mean(LaterIncome)) / (1 + Mean(Survival));

    /// <summary>Utility less its value at 1, which keeps its digits as γ nears 1.</summary>
    public double Utility(double consumption) =>
        RiskAversion == 1
            ? Math.Log(consumption)
            : NearOne.ExpM1((1 - RiskAversion) * Math.Log(consumption)) / (1 - RiskAversion);

    /// <summary>The level consumption whose welfare, E[u(c₁) + p × u(c₂)] by <see cref="Utility"/>, is the one given.</summary>
    public double EquivalentConsumption(double welfare)
    {
        double utility = welfare / (1 + MeanSurvival);
        return Math.Exp(RiskAversion == 1 ? utility : NearOne.Log1P((1 - RiskAversion) * utility) / (1 - RiskAversion));
    }

    private static double Mean(MarketOutcome[] outcomes) =>
        outcomes.Sum(outcome => outcome.Value * outcome.Probability);
}
