using Google.Protobuf;
using Google.Protobuf.Reflection;
using PricingGrid.Engine;

namespace PricingGrid.Formats.Tests;

/// <summary>Gives an example's request to the engine, with nothing stored.</summary>
internal static class Calculations
{
    private static readonly BasisReader Bases = new(
        new Catalog((_, _) => Task.FromResult<Table?>(null), (_, _) => Task.FromResult<Curve?>(null))
    );

    /// <summary>An example's name ends in its route, unless it is a sweep.</summary>
    public static MessageDescriptor TypeOf(string name) =>
        new[]
        {
            PricingService.Descriptor,
            RiskService.Descriptor,
            ValuationService.Descriptor,
            GuaranteeService.Descriptor,
            RetirementService.Descriptor,
        }
            .SelectMany(service => service.Methods)
            .FirstOrDefault(method => name.Replace("-", "").EndsWith(method.Name, StringComparison.OrdinalIgnoreCase))
            ?.InputType
        ?? Sweep.Descriptor;

    public static async Task<IMessage> AnswerAsync(IMessage message, CancellationToken cancellation) =>
        message switch
        {
            QuoteRequest request => await new Quotes(Bases).QuoteAsync(request, cancellation),
            SensitivitiesRequest request => await new Quotes(Bases).SensitivitiesAsync(request, cancellation),
            ViabilityRequest request => await new Quotes(Bases).ViabilityAsync(request, cancellation),
            MoneysWorthRequest request => await new Market(Bases).MoneysWorthAsync(request, cancellation),
            CalibrationRequest request => await new Calibrations(Bases).CalibrationAsync(request, cancellation),
            IllustrationRequest request => await new Market(Bases).IllustrationAsync(request, cancellation),
            ProjectionRequest request => await new Risks(Bases).ProjectionAsync(request, cancellation),
            RiskMarginRequest request => await new Risks(Bases).RiskMarginAsync(request, cancellation),
            DistributionRequest request => await new Risks(Bases).DistributionAsync(request, cancellation),
            ValuationRequest request => await new Valuations(Bases).ValuationAsync(request, cancellation),
            ProfitTestRequest request => await new ProfitTests(Bases).RunAsync(request, cancellation),
            MortalityFitRequest request => MortalityFits.Fit(request, cancellation),
            PoolRequest request => await new Risks(Bases).PoolAsync(request, cancellation),
            VariableAnnuityRequest request => await new Guarantees(Bases).VariableAnnuityAsync(request, cancellation),
            AnnuityOptionRequest request => await new Guarantees(Bases).AnnuityOptionAsync(request, cancellation),
            StrategyRequest request => await new Strategies(Bases).StrategyAsync(request, cancellation),
            LinkedIncomeRequest request => await new LinkedIncomes(Bases).LinkedIncomeAsync(request, cancellation),
            TontineRequest request => await new Tontines(Bases).TontineAsync(request, cancellation),
            CareRequest request => await new CareProducts(Bases).CareAsync(request, cancellation),
            MultiStateRequest request => await new MultiStateModels(Bases).MultiStateAsync(request, cancellation),
            MarketEquilibriumRequest request => Equilibria.Solve(request, cancellation),
            _ => await LastCellsAsync((Sweep)message, cancellation),
        };

    private static async Task<ResultBlock> LastCellsAsync(Sweep sweep, CancellationToken cancellation)
    {
        var plan = await new Planner(Bases, new JobLimits(MaxCells: 100_000_000)).AdmitAsync(
            new SubmitJobRequest { Sweep = sweep },
            cancellation
        );
        var count = (int)Math.Min(plan.Rows, 8);
        return plan.Run(plan.Rows - count, count, cancellation).Block;
    }
}
