namespace PricingGrid.Core;

/// <summary>The accepted inputs of a <see cref="MultiStateModel"/>.</summary>
internal static class MultiStateLimits
{
    public const int MaxLives = 16;
    public const int MaxStates = 32;
    public const int MaxNameLength = 100;
    public const int MaxTransitions = 1024;
    public const int MaxIncomes = 256;

    public static AcceptedRange Age => new(0, 200);
    public static AcceptedRange Money => new(0, Limits.Amount.Max);
    public static AcceptedRange PremiumYears => new(1, 130);
}
