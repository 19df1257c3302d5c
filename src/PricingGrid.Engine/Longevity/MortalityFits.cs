namespace PricingGrid.Engine;

/// <summary>Fits a model of longevity risk to a population.</summary>
internal static class MortalityFits
{
    // With fewer yearly changes than this, a volatility's own standard error is more than a fifth of it.
    private const int FewYears = 15;

    public static MortalityFitResponse Fit(MortalityFitRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        if (request.Model is not (MortalityModel.LeeCarter or MortalityModel.Cbd))
            at["model"].Refuse("It is required: MORTALITY_MODEL_LEE_CARTER or MORTALITY_MODEL_CBD.");
        int firstAge = (int)at.Required("firstAge", request.HasFirstAge, request.FirstAge, Limits.Years);
        int firstYear = (int)
            at.Required("firstYear", request.HasFirstYear, request.FirstYear, Core.PopulationData.YearRange);
        int omitCohorts = (int)
            at.Number("omitCohorts", request.OmitCohorts, new AcceptedRange(0, Core.PopulationData.MaxYears));
        at.ThrowIfWrong();
        try
        {
            var data = new Core.PopulationData(
                firstAge,
                firstYear,
                request.Deaths.Select(row => row.Values),
                request.Exposures.Select(row => row.Values)
            );
            Core.MortalityFit fit =
                request.Model == MortalityModel.Cbd
                    ? Core.MortalityFit.Cbd(data, omitCohorts)
                    : Core.MortalityFit.LeeCarter(data, omitCohorts, cancellation);
            return Answer(fit, data);
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(refusal.Field, refusal.Message);
        }
    }

    private static MortalityFitResponse Answer(Core.MortalityFit fit, Core.PopulationData data)
    {
        var answer = new MortalityFitResponse
        {
            Indexes = { fit.Indexes.Select(index => new YearlyValues { Values = { index } }) },
            Drifts = { fit.Drifts },
            AgeLevels = { fit.AgeLevels },
            LogLikelihood = fit.LogLikelihood,
            Aic = fit.Aic,
            Bic = fit.Bic,
        };
        if (fit.Model is Core.LeeCarterModel leeCarter)
            answer.LeeCarter = new LeeCarter
            {
                FirstAge = leeCarter.FirstAge,
                Sensitivities = { leeCarter.Sensitivities },
                Volatility = leeCarter.Volatility,
            };
        if (fit.Model is Core.CbdModel cbd)
            answer.Cbd = new Cbd
            {
                MeanAge = cbd.MeanAge,
                LevelVolatility = cbd.LevelVolatility,
                SlopeVolatility = cbd.SlopeVolatility,
                Correlation = cbd.Correlation,
            };

        if (data.CountCellsWithNoExposure() is > 0 and var cells)
            answer.Warnings.Add($"Cells with no exposure were left out; there are {cells:N0}.");
        if (data.Years < FewYears)
            answer.Warnings.Add($"The volatility rests on only {data.Years - 1} yearly changes, so it is uncertain.");
        if (answer.Cbd is not null && data.FirstAge < 40)
            answer.Warnings.Add(
                $"CBD takes the log odds of death to be straight in age, which suits older ages, and these start at {data.FirstAge}."
            );
        return answer;
    }
}
