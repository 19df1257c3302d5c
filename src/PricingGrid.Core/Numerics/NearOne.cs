namespace PricingGrid.Core;

/// <summary>
/// ln(1 + x) and exp(x) − 1 in full precision for small x, by Kahan's correction for the rounding of 1 + x.
/// .NET's own lose those digits, and MathNet's Log1p is good to only about 1e-8.
/// </summary>
internal static class NearOne
{
    public static double Log1P(double x) =>
        1 + x is var rounded && rounded == 1 ? x : Math.Log(rounded) * (x / (rounded - 1));

    public static double ExpM1(double x) =>
        Math.Exp(x) is var rounded && rounded == 1 ? x
        : Math.Abs(x) > 1 ? rounded - 1
        : (rounded - 1) * (x / Math.Log(rounded));
}
