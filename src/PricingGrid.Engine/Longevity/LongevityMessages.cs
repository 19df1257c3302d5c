namespace PricingGrid.Engine;

/// <summary>Reads a valuation's <c>longevity</c>, and writes its answer.</summary>
internal static class LongevityMessages
{
    // Fewer paths than this beyond the percentile give it no trustworthy standard error.
    private const int FewTailPaths = 10;

    // The most that one standard deviation of a year's change may move any age's log odds, under Lee-Carter.
    private const double LargestYearlyMove = 2;

    /// <summary>Null if none is asked for. Faults are noted at <paramref name="at"/>, which is the field itself.</summary>
    public static Core.LongevitySimulation? Read(Longevity? longevity, Field at)
    {
        if (longevity is null)
            return null;

        var simulation = new Core.LongevitySimulation(ReadModel(longevity, at)) { Seed = longevity.Seed };
        if (at.Optional("confidence", longevity.HasConfidence, longevity.Confidence, Limits.Confidence) is { } level)
            simulation = simulation with { Confidence = level };
        if (at.Optional("paths", longevity.HasPaths, longevity.Paths, Core.LongevitySimulation.PathRange) is { } paths)
            simulation = simulation with { Paths = (int)paths };
        return simulation;
    }

    public static LongevityResult? Answer(Core.LongevitySimulation? simulation, Core.ExactPathSums? sums)
    {
        if (simulation is null || sums is null)
            return null;

        try
        {
            var estimates = Core.LongevityEstimates.Of(sums.Values(), simulation.Confidence);
            return new LongevityResult
            {
                Mean = estimates.Mean.ToMessage(),
                Percentile = estimates.Percentile.ToMessage(),
                TailMean = estimates.TailMean.ToMessage(),
            };
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(refusal.Field, refusal.Message);
        }
    }

    public static IEnumerable<string> Warnings(Core.LongevitySimulation? simulation)
    {
        if (simulation is not null && Math.Round(simulation.Paths * (1 - simulation.Confidence), 6) < FewTailPaths)
            yield return $"Fewer than {FewTailPaths} of the {simulation.Paths:N0} longevity paths lie beyond the percentile, so it and the tail mean are less sure than their standard errors say. Ask for more paths.";
    }

    private static Core.LongevityModel ReadModel(Longevity longevity, Field at)
    {
        if (longevity.LeeCarter is { } leeCarter)
            return ReadLeeCarter(leeCarter, at["leeCarter"]);
        if (longevity.Cbd is { } cbd)
            return ReadCbd(cbd, at["cbd"]);

        at.Refuse("It needs a model: give leeCarter or cbd, as /v1/mortality-fit returns them.");
        return new Core.CbdModel(meanAge: 0, levelVolatility: 0, slopeVolatility: 0);
    }

    private static Core.LeeCarterModel ReadLeeCarter(LeeCarter model, Field at)
    {
        int faults = at.FaultCount;
        int firstAge = (int)at.Required("firstAge", model.HasFirstAge, model.FirstAge, Limits.Years);
        double[] sensitivities = at.Numbers(
            "sensitivities",
            model.Sensitivities,
            Core.LeeCarterModel.SensitivityRange,
            Core.PublishedRates.MaxAges
        );
        double volatility = at.Required("volatility", model.HasVolatility, model.Volatility, new AcceptedRange(0, 1e6));
        double largestMove = volatility * sensitivities.Max(Math.Abs);
        if (at.FaultCount == faults && largestMove > LargestYearlyMove)
            at["volatility"]
                .Refuse(
                    $"Times the largest of the sensitivities it is {largestMove:G6}, and may be {LargestYearlyMove}. "
                        + "That product is a yearly change in the log odds of death, which is about 0.02 in a national population."
                );
        return new Core.LeeCarterModel(firstAge, sensitivities, volatility);
    }

    private static Core.CbdModel ReadCbd(Cbd model, Field at) =>
        new(
            at.Required("meanAge", model.HasMeanAge, model.MeanAge, Limits.Years),
            at.Required("levelVolatility", model.HasLevelVolatility, model.LevelVolatility, new AcceptedRange(0, 1)),
            at.Required("slopeVolatility", model.HasSlopeVolatility, model.SlopeVolatility, new AcceptedRange(0, 0.1)),
            at.Number("correlation", model.Correlation, Limits.Correlation)
        );
}
