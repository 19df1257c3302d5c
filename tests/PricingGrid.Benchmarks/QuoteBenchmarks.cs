using BenchmarkDotNet.Attributes;
using PricingGrid.Core;
using static PricingGrid.Benchmarks.Refunds;

namespace PricingGrid.Benchmarks;

/// <summary>The mean time and memory of one cash refund on other bases than the comparison's, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class QuoteBenchmarks
{
    // A table and a scale of our own with the shape and size of published ones: 121 ages, and rates by age and year.
    private static readonly MortalityTable ImprovedTable = new MortalityTable(
        0,
        Enumerable.Range(0, 120).Select(age => 1 - Law.Survival(new Life(age), 1)).Append(1)
    ).With(
        new Improvement(
            new ImprovementScale(
                20,
                2013,
                Enumerable
                    .Range(20, 101)
                    .Select(age => Enumerable.Range(0, 24).Select(year => 0.015 - 1e-4 * age + 1e-5 * year))
            ),
            baseYear: 2012,
            valuationYear: 2026
        )
    );

    private static readonly double[] TreasuryTerms = [1.0 / 12, 2.0 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];

    private readonly Refunds continuous = Singly(Payments.Continuous),
        monthly = Singly(Payments.Monthly);

    private readonly Refunds onTable = Of(
        (age, force) => (Refund(age + 0.4, Payments.Monthly), new Basis(ImprovedTable, Interest.Force(force)))
    );

    private readonly Refunds onTableAndCurve = Of(
        (age, force) =>
            (
                Refund(age + 0.4, Payments.Monthly),
                new Basis(
                    ImprovedTable,
                    new YieldCurve(
                        CurveKind.ParSemiannual,
                        TreasuryTerms.Select(years => new CurvePoint(years, force + 1e-4 * years))
                    )
                )
            )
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
