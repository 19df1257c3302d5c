using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

internal sealed class RetirementEndpoint(BasisReader bases) : RetirementService.RetirementServiceBase
{
    public override Task<StrategyResponse> Strategy(StrategyRequest request, ServerCallContext context) =>
        new Strategies(bases).StrategyAsync(request, context.CancellationToken).AsTask();

    public override Task<LinkedIncomeResponse> LinkedIncome(LinkedIncomeRequest request, ServerCallContext context) =>
        new LinkedIncomes(bases).LinkedIncomeAsync(request, context.CancellationToken).AsTask();

    public override Task<TontineResponse> Tontine(TontineRequest request, ServerCallContext context) =>
        new Tontines(bases).TontineAsync(request, context.CancellationToken).AsTask();

    public override Task<CareResponse> Care(CareRequest request, ServerCallContext context) =>
        new CareProducts(bases).CareAsync(request, context.CancellationToken).AsTask();

    public override Task<MultiStateResponse> MultiState(MultiStateRequest request, ServerCallContext context) =>
        new MultiStateModels(bases).MultiStateAsync(request, context.CancellationToken).AsTask();

    public override Task<MarketEquilibriumResponse> MarketEquilibrium(
        MarketEquilibriumRequest request,
        ServerCallContext context
    ) => Task.FromResult(Equilibria.Solve(request, context.CancellationToken));
}
