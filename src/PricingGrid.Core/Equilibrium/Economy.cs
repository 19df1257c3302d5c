namespace PricingGrid.Core;

/// <summary>One outcome of a distribution, with a probability above 0.</summary>
internal readonly record struct Chance(double Value, double Probability);

/// <summary>
/// Sheshinski's three periods, with no interest. Annuities are bought in period 0. In period 1 each person learns in private
/// a survival chance p and an independent income, trades, and consumes c₁. In period 2 a survivor consumes c₂, the annuities then held.
/// </summary>
/// <param name="RiskAversion">γ in the utility c^(1 − γ) / (1 − γ).</param>
/// <param name="InitialIncome">Everyone's income in period 0.</param>
/// <param name="Survival">The distribution of p.</param>
/// <param name="LaterIncome">The distribution of the income in period 1.</param>
internal sealed record Economy(double RiskAversion, double InitialIncome, Chance[] Survival, Chance[] LaterIncome)
{
    public double MeanSurvival { get; } = Mean(Survival);

    public double LowestSurvival { get; } = Survival.Min(chance => chance.Value);

    public double HighestSurvival { get; } = Survival.Max(chance => chance.Value);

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

    private static double Mean(Chance[] chances) => chances.Sum(chance => chance.Value * chance.Probability);
}
