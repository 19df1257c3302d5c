using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

internal sealed class ValuationEndpoint(BasisReader bases) : ValuationService.ValuationServiceBase
{
    private readonly Valuations valuations = new(bases);

    public override Task<ValuationResponse> Valuation(ValuationRequest request, ServerCallContext context) =>
        valuations.ValuationAsync(request, context.CancellationToken);
}
