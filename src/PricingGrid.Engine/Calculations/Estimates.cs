namespace PricingGrid.Engine;

/// <summary>Maps a simulated figure and its standard error to their message.</summary>
internal static class Estimates
{
    public static Estimate ToMessage(this Core.Estimate estimate) =>
        new() { Value = estimate.Value, StandardError = estimate.StandardError };
}
