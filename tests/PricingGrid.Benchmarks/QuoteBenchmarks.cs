using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>The mean cost of one cash refund over ages 55 to 85 and forces of 1% to 6%, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class QuoteBenchmarks
{
    private const int Quotes = 31 * 6;

    private static readonly (double Age, double Force)[] Cells =
        [.. from age in Enumerable.Range(55, 31) from percent in Enumerable.Range(1, 6) select ((double)age, percent / 100.0)];

    private static readonly Gompertz Law = new(modalAge: 90, dispersion: 10);

    // A table and a scale of our own with the shape and size of published ones: 121 ages, and rates by age and year.
    private static readonly MortalityTable ImprovedTable =
        new MortalityTable(0, Enumerable.Range(0, 120).Select(age => 1 - Law.Survival(new Life(age), 1)).Append(1)).With(new Improvement(
            new ImprovementScale(20, 2013, Enumerable.Range(20, 101).Select(age => Enumerable.Range(0, 24).Select(year => 0.015 - 1e-4 * age + 1e-5 * year))),
            baseYear: 2012,
            valuationYear: 2026));

    private static readonly double[] TreasuryTerms = [1.0 / 12, 2.0 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];

    private readonly (double Age, double Force)[] cells = Cells;
    private readonly (Annuity, Basis)[] continuous = Cases((age, force) => (Refund(age, Payments.Continuous), new Basis(Law, Interest.Force(force))));
    private readonly (Annuity, Basis)[] monthly = Cases((age, force) => (Refund(age, Payments.Monthly), new Basis(Law, Interest.Force(force))));

    private readonly (Annuity, Basis)[] onTable = Cases((age, force) => (
        Refund(age + 0.4, Payments.Monthly),
        new Basis(ImprovedTable, new YieldCurve(CurveKind.ParSemiannual, TreasuryTerms.Select(years => new CurvePoint(years, force + 1e-4 * years))))));

    private readonly (Annuity, Basis)[] twoLives = Cases((age, force) => (
        Refund(age, Payments.Monthly) with { Joint = new Joint(new Life(age - 3)) { PartnerShare = 0.5 } },
        new Basis(Law, Interest.Force(force))));

    /// <summary>A ratio means nothing unless both sides give the same prices.</summary>
    [GlobalSetup]
    public void CheckBaselines()
    {
        if (Math.Abs(Continuous() / ContinuousBaseline() - 1) > 1e-9 || Math.Abs(Monthly() / MonthlyBaseline() - 1) > 1e-9)
            throw new InvalidOperationException("The pricer and a baseline disagree.");
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Quotes), BenchmarkCategory("continuous")]
    public double Continuous() => Total(continuous);

    [Benchmark(OperationsPerInvoke = Quotes), BenchmarkCategory("continuous")]
    public double ContinuousBaseline() => cells.Sum(cell => Baselines.Continuous(cell.Age, cell.Force));

    [Benchmark(Baseline = true, OperationsPerInvoke = Quotes), BenchmarkCategory("monthly")]
    public double Monthly() => Total(monthly);

    [Benchmark(OperationsPerInvoke = Quotes), BenchmarkCategory("monthly")]
    public double MonthlyBaseline() => cells.Sum(cell => Baselines.Monthly(cell.Age, cell.Force));

    [Benchmark(OperationsPerInvoke = Quotes), BenchmarkCategory("monthly")]
    public double MonthlyOnImprovedTableAndCurve() => Total(onTable);

    [Benchmark(OperationsPerInvoke = Quotes), BenchmarkCategory("monthly")]
    public double MonthlyOnTwoLivesWithReducedShare() => Total(twoLives);

    private static Annuity Refund(double age, Payments payments) => new(new Life(age), payments) { DeathBenefit = new CashRefund() };

    private static (Annuity, Basis)[] Cases(Func<double, double, (Annuity, Basis)> make) => [.. Cells.Select(cell => make(cell.Age, cell.Force))];

    private static double Total((Annuity, Basis)[] cases)
    {
        double total = 0;
        foreach ((Annuity annuity, Basis basis) in cases)
            total += Pricer.Price(annuity, basis).Value;
        return total;
    }
}
