namespace PricingGrid.Core;

/// <summary>The accepted range of the inputs of guarantees.</summary>
internal static class GuaranteeLimits
{
    public const int MaxYearlyRates = 200;

    /// <summary>A contribution is valued as a multiple of the premium, whose square must stay far inside a double.</summary>
    public const double MaxContributionToPremium = 1e9;

    public static AcceptedRange FundVolatility => new(0, 1);
    public static AcceptedRange Fee => new(0, 1);
    public static AcceptedRange RollUp => new(-0.2, 0.2);
    public static AcceptedRange PayoutRate => new(0, 1, AboveMin: true);
    public static AcceptedRange LockInYears => new(0.08, 130);
    public static AcceptedRange StepUpYears => new(1, 130);
    public static AcceptedRange Paths => new(1, 1e10);
    public static AcceptedRange MeanReversion => new(0, 5);
    public static AcceptedRange RateVolatility => new(0, 0.2);
}
