using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

internal sealed class RiskEndpoint(BasisReader bases) : RiskService.RiskServiceBase
{
    private readonly Risks risks = new(bases);

    public override Task<ProjectionResponse> Projection(ProjectionRequest request, ServerCallContext context) =>
        risks.ProjectionAsync(request, context.CancellationToken).AsTask();

    public override Task<RiskMarginResponse> RiskMargin(RiskMarginRequest request, ServerCallContext context) =>
        risks.RiskMarginAsync(request, context.CancellationToken).AsTask();

    public override Task<DistributionResponse> Distribution(DistributionRequest request, ServerCallContext context) =>
        risks.DistributionAsync(request, context.CancellationToken).AsTask();

    public override Task<PoolResponse> Pool(PoolRequest request, ServerCallContext context) =>
        risks.PoolAsync(request, context.CancellationToken);

    public override Task<MortalityFitResponse> MortalityFit(MortalityFitRequest request, ServerCallContext context) =>
        Task.FromResult(MortalityFits.Fit(request, context.CancellationToken));
}
