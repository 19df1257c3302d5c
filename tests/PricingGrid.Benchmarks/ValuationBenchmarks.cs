using BenchmarkDotNet.Attributes;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>One contract of a book of a million pensions, on one core: by a plain loop, by the library, and with more asked of it.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class ValuationBenchmarks
{
    private const int Size = 1_000_000;

    private readonly Basis basis = PensionBook.Basis();
    private ContractInForce[] book = [];

    [GlobalSetup]
    public void Prepare()
    {
        book = PensionBook.Draw(Size);

        // A comparison means nothing unless both sides give the same figures.
        var plain = new PlainValuation();
        var valuation = new BookValuation(basis);
        foreach (ContractInForce contract in book.Take(10_000))
        {
            plain.Add(contract);
            valuation.Add(contract);
        }

        ValuationTotals total = valuation.Total();
        double[] ratios =
        [
            plain.Value / total.Value,
            plain.FirstMoment / plain.Value / total.Duration!.Value,
            plain.SecondMoment / plain.Value / total.Convexity!.Value,
            plain.CashFlows[20] / total.CashFlows[20].Income,
        ];
        if (!ratios.All(ratio => Math.Abs(ratio - 1) < 1e-10))
            throw new InvalidOperationException($"The plain loop and the library differ: {string.Join(", ", ratios)}.");
    }

    [Benchmark(OperationsPerInvoke = Size)]
    public double PlainLoop()
    {
        var plain = new PlainValuation();
        foreach (ContractInForce contract in book)
            plain.Add(contract);
        return plain.Value;
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Size)]
    public double Valuation() => Value(new ValuationOptions());

    [Benchmark(OperationsPerInvoke = Size)]
    public double KeyRatesAndMonths() =>
        Value(new ValuationOptions { KeyYears = [2, 5, 10, 20, 30], CashFlowFrequency = Frequency.Monthly });

    /// <summary>From −2% to +2%. Each contract gets its own value in every one.</summary>
    [Benchmark(OperationsPerInvoke = Size)]
    public double HundredRateShifts() => Value(Scenarios(100, i => new($"{i}") { RateShift = 0.02 * (i / 49.5 - 1) }));

    /// <summary>Each has a curve of its own, which no parallel shift gives.</summary>
    [Benchmark(OperationsPerInvoke = Size)]
    public double TenCurves() =>
        Value(
            Scenarios(10, i =>
                new($"{i}") { Basis = basis with { Interest = YieldCurve.Svensson(0.04, -0.002 * i, 0.01, 3) } }
            )
        );

    private static ValuationOptions Scenarios(int count, Func<int, ValuationScenario> scenario) =>
        new() { Scenarios = [.. Enumerable.Range(0, count).Select(scenario)] };

    private double Value(ValuationOptions options)
    {
        var valuation = new BookValuation(basis, options);
        foreach (ContractInForce contract in book)
            valuation.Add(contract);
        return valuation.Total().Value;
    }
}
