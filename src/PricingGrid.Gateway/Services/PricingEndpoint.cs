using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

internal sealed class PricingEndpoint(
    Quotes quotes,
    Market market,
    ProfitTests profitTests,
    BasisReader bases,
    BasisResolver savedBases,
    GatewayLimits limits
) : PricingService.PricingServiceBase
{
    public override Task<QuoteResponse> Quote(QuoteRequest request, ServerCallContext context) =>
        quotes.QuoteAsync(request, context.CancellationToken).AsTask();

    public override Task<BatchQuoteResponse> BatchQuote(BatchQuoteRequest request, ServerCallContext context)
    {
        BasisResolver resolver = savedBases.Remembering();
        return QuoteBatch.AnswerAsync(request, limits, quote =>
            OutcomeAsync(quote, resolver, context.CancellationToken)
        );
    }

    public override Task StreamQuotes(
        IAsyncStreamReader<StreamQuotesRequest> requestStream,
        IServerStreamWriter<StreamQuotesResponse> responseStream,
        ServerCallContext context
    ) =>
        new QuoteStream(requestStream, responseStream, (quote, cancellation) =>
            OutcomeAsync(quote, savedBases, cancellation)
        ).RunAsync(context.CancellationToken);

    public override Task<SensitivitiesResponse> Sensitivities(
        SensitivitiesRequest request,
        ServerCallContext context
    ) => quotes.SensitivitiesAsync(request, context.CancellationToken).AsTask();

    public override Task<ViabilityResponse> Viability(ViabilityRequest request, ServerCallContext context) =>
        quotes.ViabilityAsync(request, context.CancellationToken).AsTask();

    public override Task<ProfitTestResponse> ProfitTest(ProfitTestRequest request, ServerCallContext context) =>
        profitTests.RunAsync(request, context.CancellationToken).AsTask();

    public override Task<MoneysWorthResponse> MoneysWorth(MoneysWorthRequest request, ServerCallContext context) =>
        market.MoneysWorthAsync(request, context.CancellationToken).AsTask();

    public override Task<CalibrationResponse> Calibration(CalibrationRequest request, ServerCallContext context) =>
        new Calibrations(bases).CalibrationAsync(request, context.CancellationToken).AsTask();

    public override Task<IllustrationResponse> Illustration(IllustrationRequest request, ServerCallContext context) =>
        market.IllustrationAsync(request, context.CancellationToken).AsTask();

    private async ValueTask<QuoteOutcome> OutcomeAsync(
        QuoteRequest request,
        BasisResolver resolver,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            QuoteRequest resolved = await resolver.ResolveAsync(request, cancellation);
            return new QuoteOutcome { Quote = await quotes.QuoteAsync(resolved, cancellation) };
        }
        catch (BadRequestException refusal)
        {
            return new QuoteOutcome { Error = refusal.ToStatus() };
        }
        catch (RpcException failure)
        {
            return new QuoteOutcome { Error = failure.ToStatus() };
        }
    }
}
