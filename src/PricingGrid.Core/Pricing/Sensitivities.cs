namespace PricingGrid.Core;

/// <summary>Derivatives of the price A. All but <see cref="MacaulayDuration"/> let the price solve itself anew, refund included.</summary>
public sealed record Sensitivities
{
    internal Sensitivities() { }

    /// <summary>The price at which they are taken.</summary>
    public Price Price { get; internal init; }

    /// <summary>−(∂A/∂r)/A for a parallel shift r of the force of interest, in years.</summary>
    public double Duration { get; internal init; }

    /// <summary>
    /// (∂²A/∂r²)/A. A refund with discrete payments keeps much of its curvature in kinks, so there it is the second difference
    /// over ±0.0025, and null if either of those prices does not exist.
    /// </summary>
    public double? Convexity { get; internal init; }

    /// <summary>The value-weighted mean time of the benefits, with the refund held as sold, in years.</summary>
    public double MacaulayDuration { get; internal init; }

    /// <summary>On a curve, the duration for each point's zero force alone. They sum to <see cref="Duration"/>.</summary>
    public IReadOnlyList<KeyRate> KeyRates { get; internal init; } = [];

    /// <summary>∂A/∂age from above, all lives ageing together. A start age stays fixed. Null where there are no rates for an older life, or segment rates make its price jump.</summary>
    public double? AgeSensitivity { get; internal init; }

    /// <summary>∂A/∂loading. It is NaN for a price at a hurdle rate, which has no loading.</summary>
    public double LoadingSensitivity { get; internal init; }

    /// <summary>∂A/∂k at k = 1, where k scales every life's multiplier.</summary>
    public double MortalitySensitivity { get; internal init; }
}

/// <summary>The duration for a shift of the zero force at one point of a curve.</summary>
/// <param name="Years">The point's term.</param>
/// <param name="Duration">In years.</param>
public readonly record struct KeyRate(double Years, double Duration);
