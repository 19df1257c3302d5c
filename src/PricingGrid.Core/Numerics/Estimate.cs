namespace PricingGrid.Core;

/// <summary>A figure that may have been simulated.</summary>
/// <param name="Value">The mean over the paths, or the exact figure.</param>
/// <param name="StandardError">The standard error of that mean; 0 for an exact figure.</param>
public readonly record struct Estimate(double Value, double StandardError = 0)
{
    internal Estimate Times(double factor) => new(factor * Value, factor * StandardError);
}
