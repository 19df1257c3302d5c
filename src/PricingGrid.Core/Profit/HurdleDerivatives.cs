namespace PricingGrid.Core;

/// <summary>
/// The sensitivities of a price at a hurdle rate, as differences of prices that are solved anew. Interest and mortality
/// move on the best estimate, as the lives' own multipliers and ages do on both bases. The reserve basis's interest stays.
/// </summary>
internal sealed class HurdleDerivatives(Workspace workspace, Annuity annuity, Basis basis, Amount amount, Price price)
    : Derivatives(workspace, annuity, basis, amount, price)
{
    // Prices are solved to 1e-12, so a slope over this step holds about seven digits.
    private const double Step = 1e-5;

    public override double Duration => -CentralSlope(step => PriceAfterShift(step)) / Price.Value;

    public override double? Convexity => ConvexityByDifference;

    /// <summary>There is no loading to vary.</summary>
    public override double LoadingSensitivity => double.NaN;

    public override double MortalitySensitivity =>
        SlopeFromOneSide(-Step, step =>
            TryPrice(
                Annuity.WithLives(life => life with { MortalityMultiplier = life.MortalityMultiplier * (1 + step) }),
                Basis
            )
        ) ?? double.NaN;

    public override double? AgeSensitivity =>
        CanAgeBy(2 * Step)
            ? SlopeFromOneSide(Step, step =>
                TryPrice(Annuity.WithLives(life => life with { Age = life.Age + step }), Basis)
            )
            : null;

    protected override double PriceChangeByKeyRate(YieldCurve curve, int point) =>
        CentralSlope(step => TryPrice(Annuity, Basis with { Interest = curve.WithKeyRateShift(point, step) }));

    private static double CentralSlope(Func<double, double?> priceAfter) =>
        (priceAfter(Step) - priceAfter(-Step)) / (2 * Step) ?? double.NaN;

    private double? SlopeFromOneSide(double step, Func<double, double?> priceAfter) =>
        (4 * priceAfter(step) - 3 * Price.Value - priceAfter(2 * step)) / (2 * step);
}
