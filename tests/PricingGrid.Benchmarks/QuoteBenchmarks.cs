using BenchmarkDotNet.Attributes;
using PricingGrid.Core;
using static PricingGrid.Benchmarks.Refunds;

namespace PricingGrid.Benchmarks;

/// <summary>The mean time and memory of one cash refund on other bases than the comparison's, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class QuoteBenchmarks
{
    private static readonly MortalityTable ImprovedTable = PublishedShapes.ImprovedTable(firstAge: 0, lastAge: 120);

    private readonly Refunds continuous = Singly(Payments.Continuous),
        monthly = Singly(Payments.Monthly);

    private readonly Refunds onTable = Of(
        (age, force) => (Refund(age + 0.4, Payments.Monthly), new Basis(ImprovedTable, Interest.Force(force)))
    );

    private readonly Refunds onTableAndCurve = Of(
        (age, force) => (Refund(age + 0.4, Payments.Monthly), new Basis(ImprovedTable, PublishedShapes.ParCurve(force)))
    );

    private readonly Refunds twoLives = Of(
        (age, force) =>
            (
                Refund(age, Payments.Monthly) with
                {
                    Joint = new Joint(new Life(age - 3)) { PartnerShare = 0.5 },
                },
                new Basis(Law, Interest.Force(force))
            )
    );

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double Continuous() => continuous.MeanPrice();

    [Benchmark(Baseline = true, OperationsPerInvoke = Quotes)]
    public double Monthly() => monthly.MeanPrice();

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double MonthlyOnImprovedTable() => onTable.MeanPrice();

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double WithSensitivitiesOnImprovedTable() => onTable.MeanPriceWithSensitivities();

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double MonthlyOnImprovedTableAndCurve() => onTableAndCurve.MeanPrice();

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double WithSensitivitiesAndKeyRates() => onTableAndCurve.MeanPriceWithSensitivities();

    [Benchmark(OperationsPerInvoke = Quotes)]
    public double MonthlyOnTwoLivesWithReducedShare() => twoLives.MeanPrice();
}
