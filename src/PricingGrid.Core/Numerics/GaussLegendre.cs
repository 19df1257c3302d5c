using MathNet.Numerics.Integration;

namespace PricingGrid.Core;

/// <summary>The eight-point rule on [0, 1], so that one panel is one vector.</summary>
internal static class GaussLegendre
{
    private static readonly GaussLegendreRule Rule = new(0, 1, Column.Width);

    /// <summary>In rising order.</summary>
    public static readonly Lanes Nodes = Vector512.Create(Rule.Abscissas);

    public static readonly Lanes Weights = Vector512.Create(Rule.Weights);

    /// <summary>A panel over which an exponential changes by this exponent is integrated to 1e-13.</summary>
    public const double ExponentPerPanel = 4;
}
