namespace PricingGrid.SystemTests;

/// <summary>A limit of the manual, and how to try it.</summary>
/// <param name="Route">Under <c>/v1/</c>.</param>
/// <param name="Served">The value at the limit.</param>
/// <param name="Refused">A value just beyond it.</param>
/// <param name="Cause">What the refusal must say.</param>
/// <param name="Request">The JSON for a value.</param>
internal sealed record Limit(string Route, double Served, double Refused, string Cause, Func<double, string> Request);
