using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>The calculations that take a quote request.</summary>
internal sealed class Quotes(BasisReader bases)
{
    public ValueTask<QuoteResponse> QuoteAsync(QuoteRequest request, CancellationToken cancellation) =>
        AnswerAsync(request, static (figures, warnings) =>
        {
            var answer = new QuoteResponse { Viable = figures.IsViable, Warnings = { warnings } };
            figures.Give(Measure.Price, value => answer.Price = value);
            figures.Give(Measure.Income, value => answer.Income = value);
            figures.Give(Measure.Premium, value => answer.Premium = value);
            figures.Give(Measure.Payment, value => answer.Payment = value);
            figures.Give(Measure.IncomeValue, value => answer.IncomeValue = value);
            figures.Give(Measure.DeathBenefitValue, value => answer.DeathBenefitValue = value);
            figures.Give(Measure.AnnualPremium, value => answer.AnnualPremium = value);
            return answer;
        }, cancellation);

    public ValueTask<SensitivitiesResponse> SensitivitiesAsync(SensitivitiesRequest request, CancellationToken cancellation) =>
        AnswerAsync(AsQuote(request), static (figures, warnings) =>
        {
            var answer = new SensitivitiesResponse { Viable = figures.IsViable, Warnings = { warnings } };
            figures.Give(Measure.Price, value => answer.Price = value);
            figures.Give(Measure.Duration, value => answer.Duration = value);
            figures.Give(Measure.Convexity, value => answer.Convexity = value);
            figures.Give(Measure.MacaulayDuration, value => answer.MacaulayDuration = value);
            figures.Give(Measure.AgeSensitivity, value => answer.AgeSensitivity = value);
            figures.Give(Measure.LoadingSensitivity, value => answer.LoadingSensitivity = value);
            figures.Give(Measure.MortalitySensitivity, value => answer.MortalitySensitivity = value);
            answer.KeyRates.AddRange(figures.KeyRates().Select(key => new KeyRate { Years = key.Years, Duration = key.Duration }));
            return answer;
        }, cancellation);

    public ValueTask<ViabilityResponse> ViabilityAsync(ViabilityRequest request, CancellationToken cancellation) =>
        AnswerAsync(AsQuote(request), static (figures, warnings) =>
        {
            var answer = new ViabilityResponse { Viable = figures.IsViable, Warnings = { warnings } };
            figures.Give(Measure.MinForce, value => answer.MinForce = value);
            figures.Give(Measure.MinShift, value => answer.MinShift = value);
            figures.Give(Measure.MaxLoading, value => answer.MaxLoading = value);
            figures.Give(Measure.MaxAge, value => answer.MaxAge = value);
            figures.Give(Measure.CheapestAge, value => answer.CheapestAge = value);
            return answer;
        }, cancellation);

    /// <summary>Reads a message that has a quote request's fields under the same numbers.</summary>
    public static QuoteRequest AsQuote(IMessage request) => QuoteRequest.Parser.ParseFrom(request.ToByteArray());

    private async ValueTask<T> AnswerAsync<T>(QuoteRequest request, Func<Figures, IReadOnlyList<string>, T> answer, CancellationToken cancellation)
    {
        var at = Field.Root();
        Policy policy = await Policy.ReadAsync(request, bases, at, cancellation);
        try
        {
            return answer(new Figures(policy, cancellation), Pricer.Warnings(policy.Annuity, policy.Basis));
        }
        catch (RefusalException refusal)
        {
            throw Policy.Refused(refusal, request.Contract, at);
        }
    }
}
