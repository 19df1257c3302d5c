using BenchmarkDotNet.Attributes;
using Google.Protobuf;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Benchmarks;

/// <summary>Each retirement example against a monthly cash refund quote, all from request message to answer, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class RetirementBenchmarks
{
    private readonly BasisReader bases = new(
        new Catalog((_, _) => Task.FromResult<Table?>(null), (_, _) => Task.FromResult<Curve?>(null))
    );
    private readonly QuoteRequest quote = Example<QuoteRequest>("quote");
    private readonly StrategyRequest strategy = Example<StrategyRequest>("strategy");
    private readonly LinkedIncomeRequest linkedIncome = Example<LinkedIncomeRequest>("linked-income");
    private readonly TontineRequest tontine = Example<TontineRequest>("tontine");
    private readonly CareRequest care = Example<CareRequest>("care");
    private readonly MultiStateRequest gradedCare = Example<MultiStateRequest>("multi-state");
    private readonly MarketEquilibriumRequest market = Example<MarketEquilibriumRequest>("market-equilibrium");

    public RetirementBenchmarks() => quote.Contract.Payments.Frequency = Frequency.Monthly;

    [Benchmark(Baseline = true)]
    public ValueTask<QuoteResponse> MonthlyQuote() => new Quotes(bases).QuoteAsync(quote, default);

    [Benchmark]
    public ValueTask<StrategyResponse> Strategy() => new Strategies(bases).StrategyAsync(strategy, default);

    [Benchmark]
    public ValueTask<LinkedIncomeResponse> LinkedIncome() =>
        new LinkedIncomes(bases).LinkedIncomeAsync(linkedIncome, default);

    [Benchmark]
    public ValueTask<TontineResponse> Tontine() => new Tontines(bases).TontineAsync(tontine, default);

    [Benchmark]
    public ValueTask<CareResponse> Care() => new CareProducts(bases).CareAsync(care, default);

    /// <summary>Two degrees of care, with recovery and a waiting period.</summary>
    [Benchmark]
    public ValueTask<MultiStateResponse> GradedCare() =>
        new MultiStateModels(bases).MultiStateAsync(gradedCare, default);

    [Benchmark]
    public MarketEquilibriumResponse MarketEquilibrium() => Equilibria.Solve(market, default);

    private static T Example<T>(string name)
        where T : IMessage, new() =>
        StrictJson.Parse<T>(
            System.Text.Encoding.UTF8.GetBytes(Gateway.Examples.All.Single(example => example.Name == name).Json)
        );
}
