using BenchmarkDotNet.Attributes;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>What lapses add to a variable annuity of 65,536 paths, on one core.</summary>
public class LapseBenchmarks
{
    private static readonly Basis Basis = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(0.04));
    private static readonly VariableAnnuityOptions Options = new() { Paths = 65_536 };
    private static readonly Lapse Lapse = new([0.05, 0.03, 0.03, 0.01]) { Charge = 0.05 };
    private static readonly VariableAnnuity Fund = new(new Life(65), volatility: 0.2, fee: 0.01);

    [Params("ratchet", "withdrawals", "step-up")]
    public string Rider { get; set; } = "";

    private VariableAnnuity Contract =>
        Rider switch
        {
            "ratchet" => Fund with
            {
                TermYears = 20,
                Accumulation = new() { RatchetYears = 1 },
            },
            _ => Fund with { Withdrawal = new(0.05) { StepUp = Rider == "step-up" } },
        };

    [Benchmark(Baseline = true)]
    public VariableAnnuityValuation WithoutLapses() => Contract.Value(Basis, Options);

    [Benchmark]
    public VariableAnnuityValuation WithLapses() => (Contract with { Lapse = Lapse }).Value(Basis, Options);
}
