using BenchmarkDotNet.Attributes;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>One contract of a book of a million pensions, on one core: as it is, and with a fuller report.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class ValuationBenchmarks
{
    private const int Size = 1_000_000;

    private readonly Basis basis = PensionBook.Basis();
    private ContractInForce[] book = [];

    [GlobalSetup]
    public void Prepare() => book = PensionBook.Draw(Size);

    [Benchmark(Baseline = true, OperationsPerInvoke = Size)]
    public double Valuation() => Value(new ValuationOptions());

    [Benchmark(OperationsPerInvoke = Size)]
    public double KeyRatesAndMonths() =>
        Value(new ValuationOptions { KeyYears = [2, 5, 10, 20, 30], CashFlowFrequency = Frequency.Monthly });

    private double Value(ValuationOptions options)
    {
        var valuation = new BookValuation(basis, options);
        foreach (ContractInForce contract in book)
            valuation.Add(contract);
        return valuation.Total().Value;
    }
}
