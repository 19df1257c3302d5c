using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Distributions;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>The time in which a lifetime withdrawal benefit reaches a standard error of 0.1% of its value, on one core.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class GuaranteeBenchmarks
{
    private const double Force = 0.04,
        Volatility = 0.2,
        Fee = 0.01,
        Rate = 0.05,
        WantedError = 0.001;
    private const int TrialPaths = 262_144;

    private static readonly Life Holder = new(65);
    private static readonly Basis Basis = new(new Gompertz(modalAge: 90, dispersion: 10), Interest.Force(Force));

    // The value of 1 at the end of each year if alive, to age 120.
    private static readonly double[] Weights =
    [
        .. Enumerable.Range(1, 55).Select(year => Basis.Mortality.Survival(Holder, year) * Math.Exp(-Force * year)),
    ];

    private long paths,
        baselinePaths;

    [Params(false, true)]
    public bool StepUp { get; set; }

    /// <summary>Finds the paths that each side needs. A ratio means nothing unless both give the same value and error.</summary>
    [GlobalSetup]
    public void CountPaths()
    {
        Estimate ours = Simulate(TrialPaths),
            plain = SimulatePlainly(TrialPaths);
        double wanted = WantedError * ours.Value;
        long Needed(Estimate trial) => (long)(TrialPaths * Math.Pow(trial.StandardError / wanted, 2));

        (paths, baselinePaths) = (Needed(ours), Needed(plain));
        (ours, plain) = (Simulate(paths), SimulatePlainly(baselinePaths));
        if (
            Math.Abs(ours.Value - plain.Value) > 6 * wanted
            || Math.Abs(ours.StandardError / plain.StandardError - 1) > 0.1
        )
            throw new InvalidOperationException("The simulation and its baseline disagree.");
    }

    [Benchmark(Baseline = true)]
    public double LifetimeWithdrawals() => Simulate(paths).Value;

    /// <summary>Allocates no more than the one above.</summary>
    [Benchmark]
    public double SixteenTimesThePaths() => Simulate(16 * paths).Value;

    [Benchmark]
    public double ScalarBaseline() => SimulatePlainly(baselinePaths).Value;

    private Estimate Simulate(long count) =>
        new VariableAnnuity(Holder, Volatility, Fee) { Withdrawal = new(Rate) { StepUp = StepUp } }
            .Value(Basis, new() { Paths = count, Seed = 1 })
            .GuaranteeValue;

    /// <summary>The guarantee's value alone, drawing no more returns once the fund is empty.</summary>
    private Estimate SimulatePlainly(long count)
    {
        var normal = new Normal(Force - Fee - Volatility * Volatility / 2, Volatility, new Random(1));
        double sum = 0,
            squares = 0;
        for (long path = 0; path < count; path++)
        {
            double fund = 1,
                benefitBase = 1,
                paid = 0;
            foreach (double weight in Weights)
            {
                fund = (fund > 0 ? fund * Math.Exp(normal.Sample()) : 0) - Rate * benefitBase;
                if (fund < 0)
                    paid -= weight * fund;
                else if (StepUp && fund > benefitBase)
                    benefitBase = fund;
            }

            (sum, squares) = (sum + paid, squares + paid * paid);
        }

        return new Estimate(sum / count, Math.Sqrt((squares - sum * sum / count) / (count - 1) / count));
    }
}
