namespace PricingGrid.Engine;

/// <summary>The calculations that take a quote request.</summary>
internal sealed class Quotes(BasisReader bases)
{
    public ValueTask<QuoteResponse> QuoteAsync(QuoteRequest request, CancellationToken cancellation) =>
        AnswerAsync(
            request,
            static (figures, warnings) =>
            {
                var answer = new QuoteResponse { Viable = figures.IsViable, Warnings = { warnings } };
                figures.Of(Measure.Price).Give(value => answer.Price = value);
                figures.Of(Measure.Income).Give(value => answer.Income = value);
                figures.Of(Measure.Premium).Give(value => answer.Premium = value);
                figures.Of(Measure.Payment).Give(value => answer.Payment = value);
                figures.Of(Measure.IncomeValue).Give(value => answer.IncomeValue = value);
                figures.Of(Measure.DeathBenefitValue).Give(value => answer.DeathBenefitValue = value);
                figures.Of(Measure.AnnualPremium).Give(value => answer.AnnualPremium = value);
                return answer;
            },
            cancellation
        );

    public ValueTask<SensitivitiesResponse> SensitivitiesAsync(
        SensitivitiesRequest request,
        CancellationToken cancellation
    ) =>
        AnswerAsync(
            request,
            static (figures, warnings) =>
            {
                var answer = new SensitivitiesResponse { Viable = figures.IsViable, Warnings = { warnings } };
                figures.Of(Measure.Price).Give(value => answer.Price = value);
                figures.Of(Measure.Duration).Give(value => answer.Duration = value);
                figures.Of(Measure.Convexity).Give(value => answer.Convexity = value);
                figures.Of(Measure.MacaulayDuration).Give(value => answer.MacaulayDuration = value);
                figures.Of(Measure.AgeSensitivity).Give(value => answer.AgeSensitivity = value);
                figures.Of(Measure.LoadingSensitivity).Give(value => answer.LoadingSensitivity = value);
                figures.Of(Measure.MortalitySensitivity).Give(value => answer.MortalitySensitivity = value);
                answer.KeyRates.AddRange(
                    figures.KeyRates().Select(key => new KeyRate { Years = key.Years, Duration = key.Duration })
                );
                return answer;
            },
            cancellation
        );

    public ValueTask<ViabilityResponse> ViabilityAsync(ViabilityRequest request, CancellationToken cancellation) =>
        AnswerAsync(
            request,
            static (figures, warnings) =>
            {
                var answer = new ViabilityResponse { Viable = figures.IsViable, Warnings = { warnings } };
                figures.Of(Measure.MinForce).Give(value => answer.MinForce = value);
                figures.Of(Measure.MinShift).Give(value => answer.MinShift = value);
                figures.Of(Measure.MaxLoading).Give(value => answer.MaxLoading = value);
                figures.Of(Measure.MaxAge).Give(value => answer.MaxAge = value);
                figures.Of(Measure.CheapestAge).Give(value => answer.CheapestAge = value);
                return answer;
            },
            cancellation
        );

    private async ValueTask<T> AnswerAsync<T>(
        QuoteFields request,
        Func<Figures, IReadOnlyList<string>, T> answer,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        Policy policy = await Policy.ReadAsync(request, bases, at, cancellation);
        try
        {
            return answer(new Figures(policy, cancellation), Pricer.WarningsOnceChecked(policy.Annuity, policy.Basis));
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, request.Contract, at);
        }
    }
}
