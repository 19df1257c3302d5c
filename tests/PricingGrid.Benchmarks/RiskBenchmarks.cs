using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>A risk margin against a quote of the same contract, and a path of a million lives against one of a hundred, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class RiskBenchmarks
{
    private const int Paths = 200;

    private readonly Basis basis = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.02));
    private readonly double[] losses = new double[Paths];
    private Annuity annuity = null!;
    private PoolSimulator hundred = null!,
        million = null!;

    [Params("annual", "monthly", "continuous", "couple", "continuous life only")]
    public string Contract { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        annuity = new Annuity(
            new Life(65),
            Contract switch
            {
                "annual" => Payments.Annual,
                "monthly" or "couple" => Payments.Monthly,
                _ => Payments.Continuous,
            }
        )
        {
            DeathBenefit = Contract == "continuous life only" ? null : new CashRefund(),
            Joint = Contract == "couple" ? new Joint(new Life(62)) { PartnerShare = 0.5 } : null,
        };
        PricedContract contract = PricedContract.Of(annuity, basis)!;
        (hundred, million) = (
            new PoolSimulator(contract, 100, volatility: 0.1),
            new PoolSimulator(contract, 1_000_000, volatility: 0.1)
        );
    }

    /// <summary>Of a copy, since the pricer would otherwise keep its work from the call before.</summary>
    [Benchmark(Baseline = true), BenchmarkCategory("margin")]
    public double Quote() => Pricer.Price(annuity with { }, basis).Value;

    [Benchmark, BenchmarkCategory("margin")]
    public double RiskMargin() =>
        Core.RiskMargin.Of(PricedContract.Of(annuity with { }, basis)!, new CapitalRules()).Margin.Bundled;

    [Benchmark(Baseline = true, OperationsPerInvoke = Paths), BenchmarkCategory("pool")]
    public void HundredLives() => hundred.Simulate(seed: 1, firstBlock: 0, losses, CancellationToken.None);

    [Benchmark(OperationsPerInvoke = Paths), BenchmarkCategory("pool")]
    public void MillionLives() => million.Simulate(seed: 1, firstBlock: 0, losses, CancellationToken.None);
}
