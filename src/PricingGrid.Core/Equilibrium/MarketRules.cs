namespace PricingGrid.Core;

/// <summary>The accepted inputs of an <see cref="AnnuityMarket"/>, and those that have no meaning together.</summary>
internal static class MarketRules
{
    public const int MaxOutcomes = 100;
    public const int MaxRefundPrices = 10;

    // Lets thirds be written to six decimals.
    private const double TotalWithin = 2e-6;

    // Lets a refund price be the mean survival chance, however that was rounded.
    private const double Rounding = 1e-12;

    public static AcceptedRange RiskAversion => new(0.1, 50);

    public static AcceptedRange Income => new(0, Limits.Amount.Max);

    /// <summary>Why these outcomes are no distribution; null if they are one.</summary>
    public static string? DistributionFault(MarketOutcome[] outcomes)
    {
        double total = Total(outcomes);
        return Math.Abs(total - 1) > TotalWithin
            ? $"The outcomes have a total probability of {total:G9}; it must be 1."
            : null;
    }

    /// <summary>The refusals of a market with these distributions. One that is itself at fault is null, and is passed over.</summary>
    public static IEnumerable<RefusalException> Refusals(
        double initialIncome,
        MarketOutcome[]? survival,
        MarketOutcome[]? laterIncome
    )
    {
        if (survival is not null && Mean(survival) == 0)
            yield return new(
                "survival",
                "Nobody lives to period 2, so there is no annuity to price; a value must be above 0."
            );

        bool mayEarnNothing = laterIncome?.Any(outcome => outcome is { Value: 0, Probability: > 0 }) ?? false;
        if (initialIncome == 0 && mayEarnNothing)
            yield return new(
                "initialIncome",
                "With a laterIncome of 0 it must be above 0, or somebody has nothing to consume."
            );
    }

    /// <summary>Why the refund price at this index cannot be offered; null if it can.</summary>
    public static string? RefundFault(double[] refundPrices, int index, double? meanSurvival)
    {
        double refund = refundPrices[index];
        if (refund > meanSurvival + Rounding)
            return $"{refund} is above the mean survival chance, {meanSurvival:G9}: the annuity would be bought only to be handed back.";
        if (Array.IndexOf(refundPrices, refund) < index)
            return $"{refund} is given twice; each kind of annuity needs a refund price of its own.";
        return null;
    }

    public static double Mean(MarketOutcome[] outcomes) =>
        outcomes.Sum(outcome => outcome.Value * outcome.Probability) / Total(outcomes);

    private static double Total(MarketOutcome[] outcomes) => outcomes.Sum(outcome => outcome.Probability);
}
