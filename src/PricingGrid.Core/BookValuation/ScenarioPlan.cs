namespace PricingGrid.Core;

/// <summary>Scenarios that differ only in interest, and so share one projection of the cash flows.</summary>
/// <param name="Basis">With the scenarios' mortality and yearly expense.</param>
/// <param name="Reading">See <see cref="ValuationScenario.Reading"/>.</param>
/// <param name="Curves">The scenarios by their interest, apart from those in the batch.</param>
/// <param name="Batch">Those that are discounted together, if there are enough.</param>
/// <param name="Kinks">The times, off whole months, at which their forward rates or the key rates' weights change.</param>
internal sealed record SharedProjection(
    Basis Basis,
    int Reading,
    CurveScenarios[] Curves,
    CurveBatch? Batch,
    double[] Kinks
);

/// <summary>A scenario with its basis, and its place among the valuation's. The basis itself is at <see cref="ScenarioPlan.OwnBasis"/>.</summary>
internal readonly record struct PlannedScenario(int Place, Basis Basis, double Shift, double Multiplier, int Reading);

/// <summary>Sorts a valuation's scenarios by the work that they can share.</summary>
internal static class ScenarioPlan
{
    public const int OwnBasis = -1;

    // A kink within a panel costs about 1e-8 of a steady flow's value, which is not worth a cut at any price.
    private const int MaxKinks = 1000;

    /// <summary>The valuation's own basis is the first curve of the first projection.</summary>
    public static SharedProjection[] Of(Basis basis, ValuationOptions options)
    {
        PlannedScenario Planned(ValuationScenario scenario, int place) =>
            new(place, scenario.Basis ?? basis, scenario.RateShift, scenario.MortalityMultiplier, scenario.Reading);

        PlannedScenario[] all =
        [
            new(OwnBasis, basis, Shift: 0, Multiplier: 1, Reading: 0),
            .. options.Scenarios.Select(Planned),
        ];
        if (all.Any(each => each.Basis.Approximation == Approximation.Woolhouse))
            throw Woolhouse.RefusalInForce();

        var shared = new DiscountFactors.SharedSpace();
        Interest[] interests = [.. all.Select(each => each.Basis.Interest).Distinct()];
        Dictionary<Interest, DiscountFactors> factors = interests.ToDictionary(
            interest => interest,
            interest => new DiscountFactors(interest, shared)
        );
        return
        [
            .. all.GroupBy(each => (each.Basis.Mortality, each.Multiplier, each.Basis.Expenses.PerYear, each.Reading))
                .Select(alike => Share([.. alike], factors, options.KeyYears)),
        ];
    }

    private static SharedProjection Share(
        PlannedScenario[] alike,
        Dictionary<Interest, DiscountFactors> factors,
        IReadOnlyList<double> keyYears
    )
    {
        PlannedScenario first = alike[0];
        Basis basis =
            first.Multiplier == 1
                ? first.Basis
                : first.Basis with
                {
                    Mortality = first.Basis.Mortality.WithMultiplier(first.Multiplier),
                };
        CurveScenarios[] curves =
        [
            .. alike
                .GroupBy(each => each.Basis.Interest)
                .Select(same => new CurveScenarios(same.Key, factors[same.Key], [.. same])),
        ];

        // A projection already knows the kinks of its own basis.
        IEnumerable<double> kinks = keyYears.Concat(curves.Skip(1).SelectMany(curve => KinksOf(curve.Interest)));
        double[] offMonths = [.. kinks.Where(time => !double.IsInteger(time * 12)).Distinct().Take(MaxKinks).Order()];

        // The first curve may be the valuation's own, which needs more than a value.
        CurveScenarios[] batched = [.. curves.Skip(1).Where(CurveBatch.CanTake)];
        if (batched.Length < CurveBatch.LeastCurves)
            return new SharedProjection(basis, first.Reading, curves, Batch: null, offMonths);

        var batch = new CurveBatch(batched, basis.Mortality);
        return new SharedProjection(basis, first.Reading, [.. curves.Except(batched)], batch, offMonths);
    }

    private static IEnumerable<double> KinksOf(Interest interest)
    {
        for (double time = interest.NextKink(0); double.IsFinite(time); time = interest.NextKink(time))
            yield return time;
    }
}
