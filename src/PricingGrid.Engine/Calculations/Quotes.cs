namespace PricingGrid.Engine;

/// <summary>The calculations that take a quote request.</summary>
internal sealed class Quotes(BasisReader bases)
{
    public ValueTask<QuoteResponse> QuoteAsync(QuoteRequest request, CancellationToken cancellation) =>
        AnswerAsync(
            request,
            static measures =>
            {
                var answer = new QuoteResponse { Viable = measures.IsViable, Warnings = { measures.Warnings() } };
                measures.Of(Measure.Price).SetIfPresent(value => answer.Price = value);
                measures.Of(Measure.Income).SetIfPresent(value => answer.Income = value);
                measures.Of(Measure.Premium).SetIfPresent(value => answer.Premium = value);
                measures.Of(Measure.Payment).SetIfPresent(value => answer.Payment = value);
                measures.Of(Measure.IncomeValue).SetIfPresent(value => answer.IncomeValue = value);
                measures.Of(Measure.DeathBenefitValue).SetIfPresent(value => answer.DeathBenefitValue = value);
                measures.Of(Measure.AnnualPremium).SetIfPresent(value => answer.AnnualPremium = value);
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
            static measures =>
            {
                var answer = new SensitivitiesResponse
                {
                    Viable = measures.IsViable,
                    Warnings = { measures.Warnings() },
                };
                measures.Of(Measure.Price).SetIfPresent(value => answer.Price = value);
                measures.Of(Measure.Duration).SetIfPresent(value => answer.Duration = value);
                measures.Of(Measure.Convexity).SetIfPresent(value => answer.Convexity = value);
                measures.Of(Measure.MacaulayDuration).SetIfPresent(value => answer.MacaulayDuration = value);
                measures.Of(Measure.AgeSensitivity).SetIfPresent(value => answer.AgeSensitivity = value);
                measures.Of(Measure.LoadingSensitivity).SetIfPresent(value => answer.LoadingSensitivity = value);
                measures.Of(Measure.MortalitySensitivity).SetIfPresent(value => answer.MortalitySensitivity = value);
                answer.KeyRates.AddRange(
                    measures.KeyRates().Select(key => new KeyRate { Years = key.Years, Duration = key.Duration })
                );
                return answer;
            },
            cancellation
        );

    public ValueTask<ViabilityResponse> ViabilityAsync(ViabilityRequest request, CancellationToken cancellation) =>
        AnswerAsync(
            request,
            static measures =>
            {
                var answer = new ViabilityResponse { Viable = measures.IsViable, Warnings = { measures.Warnings() } };
                measures.Of(Measure.MinForce).SetIfPresent(value => answer.MinForce = value);
                measures.Of(Measure.MinShift).SetIfPresent(value => answer.MinShift = value);
                measures.Of(Measure.MaxLoading).SetIfPresent(value => answer.MaxLoading = value);
                measures.Of(Measure.MaxAge).SetIfPresent(value => answer.MaxAge = value);
                measures.Of(Measure.CheapestAge).SetIfPresent(value => answer.CheapestAge = value);
                return answer;
            },
            cancellation
        );

    private async ValueTask<T> AnswerAsync<T>(
        QuoteFields request,
        Func<MeasureEvaluator, T> answer,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        Policy policy = await Policy.ReadAsync(request, bases, at, cancellation);
        try
        {
            using var workspace = Core.Workspace.Borrow();
            return answer(new MeasureEvaluator(workspace, policy, cancellation));
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Contract, at);
        }
    }
}
