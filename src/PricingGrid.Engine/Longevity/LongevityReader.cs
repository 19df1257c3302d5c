namespace PricingGrid.Engine;

/// <summary>Reads a valuation's <c>longevity</c>, and writes its answer.</summary>
internal static class LongevityReader
{
    /// <summary>Paths × contracts in one call, which is some seconds of work.</summary>
    public const double MaxWorkInCall = 1e9;

    /// <summary>Paths × contracts in one job.</summary>
    public const double MaxWorkInJob = 2e10;

    // Fewer paths than this beyond the percentile give it no trustworthy standard error.
    private const int FewTailPaths = 10;

    // The most that one standard deviation of a year's change may move any age's log odds, under Lee-Carter.
    private const double LargestYearlyMove = 2;

    /// <summary>Null if none is asked for. Faults are noted at <paramref name="at"/>, which is the field itself.</summary>
    public static Core.LongevitySimulation? Read(Longevity? longevity, Core.Basis basis, Field at)
    {
        if (longevity is null)
            return null;

        var simulation = new Core.LongevitySimulation(ReadModel(longevity, at)) { Seed = longevity.Seed };
        if (at.Optional("confidence", longevity.HasConfidence, longevity.Confidence, Limits.Confidence) is { } level)
            simulation = simulation with { Confidence = level };
        if (at.Optional("paths", longevity.HasPaths, longevity.Paths, Core.LongevitySimulation.PathRange) is { } paths)
            simulation = simulation with { Paths = (int)paths };
        if (!basis.Mortality.IsMadeOfTables)
            at.Refuse(Core.LongevityRisk.NeedsTables);
        return simulation;
    }

    /// <summary>Refuses a book that is too large for the paths. <paramref name="at"/> is the field <c>longevity</c>.</summary>
    public static void CheckWork(Core.LongevitySimulation? simulation, long contracts, bool isJob, Field at)
    {
        double limit = isJob ? MaxWorkInJob : MaxWorkInCall;
        if (simulation is null || (double)simulation.Paths * contracts <= limit)
            return;

        string remedy = isJob ? "Ask for fewer paths." : "Ask for fewer paths, or submit the valuation as a job.";
        throw new BadRequestException(
            at["paths"].Path,
            $"{simulation.Paths:N0} paths on {contracts:N0} contracts is too much work: paths × contracts may be {limit:N0}. {remedy}"
        );
    }

    public static LongevityResult Answer(Core.LongevitySimulation simulation, Core.ExactPathSums sums)
    {
        var estimates = Core.LongevityEstimates.Of(sums.Values(), simulation.Confidence);
        return new LongevityResult
        {
            Mean = ToMessage(estimates.Mean),
            Percentile = ToMessage(estimates.Percentile),
            TailMean = ToMessage(estimates.TailMean),
        };
    }

    public static IEnumerable<string> Warnings(Core.LongevitySimulation simulation)
    {
        double tail = 1 - simulation.Confidence;
        if (Math.Round(simulation.Paths * tail, 6) < FewTailPaths)
            yield return $"Fewer than {FewTailPaths} of the {simulation.Paths:N0} longevity paths lie beyond the percentile, so it and the tail mean are less sure than their standard errors say. Ask for more paths.";
    }

    private static Estimate ToMessage(Core.Estimate estimate) =>
        new() { Value = estimate.Value, StandardError = estimate.StandardError };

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
