namespace PricingGrid.Core;

/// <summary>
/// The <see cref="Equation"/> of eight cash refunds, written in the amount A that is refunded before any income is deducted:
/// <code>gap(A) = Level − Slope × A + refund(A)</code>
/// The gap is convex and starts above 0, and its least root is wanted. Its "fall" is the opposite of its slope.
/// </summary>
internal readonly record struct RefundEquation(Lanes Level, Lanes Slope);
