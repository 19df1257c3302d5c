using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

internal sealed class GuaranteeEndpoint(BasisReader bases) : GuaranteeService.GuaranteeServiceBase
{
    private readonly Guarantees guarantees = new(bases);

    public override Task<VariableAnnuityResponse> VariableAnnuity(
        VariableAnnuityRequest request,
        ServerCallContext context
    ) => guarantees.VariableAnnuityAsync(request, context.CancellationToken);

    public override Task<AnnuityOptionResponse> AnnuityOption(
        AnnuityOptionRequest request,
        ServerCallContext context
    ) => guarantees.AnnuityOptionAsync(request, context.CancellationToken);
}
