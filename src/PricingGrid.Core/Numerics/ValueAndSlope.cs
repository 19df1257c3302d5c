namespace PricingGrid.Core;

/// <summary>A value, and its derivative by the price or by the amount that it was asked for.</summary>
internal readonly record struct ValueAndSlope(double Value, double Slope);
