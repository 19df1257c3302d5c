using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>Simulates the loss on many holders of one contract whose lives share a shock. Safe on any thread.</summary>
internal sealed class Pool
{
    /// <summary>The paths that share one stream of random numbers. Changing it changes every simulated digit.</summary>
    public const int PathsPerBlock = 100;

    // Where counting deaths is not exact, pools up to this size are drawn life by life.
    private const int MostDrawnSingly = 1000;

    // Below this the shock is 1 to within rounding.
    private const double LeastVolatility = 1e-12;

    private readonly Sale sale;
    private readonly int holders;
    private readonly double volatility;
    private readonly Stretch[] stretches;

    // For each life, its hazard up to the start of each stretch, and then infinities that fill whole vectors.
    private readonly double[][] hazards;
    private readonly bool countsDeaths;

    // What a contract's unshocked mean value loses when deaths are counted at the middles of steps.
    private readonly double middlesError;

    /// <param name="sale">The contract.</param>
    /// <param name="holders">The number of contracts.</param>
    /// <param name="volatility">The standard deviation, at most 1, of the gamma variable of mean 1 that scales every force of mortality.</param>
    /// <param name="countsDeaths">Whether to draw the deaths of each period at once, or each life alone. By default, as suits the size.</param>
    public Pool(Sale sale, int holders, double volatility, bool? countsDeaths = null)
    {
        (this.sale, this.holders, this.volatility) = (sale, holders, volatility < LeastVolatility ? 0 : volatility);
        stretches = Cut(LeastShock(this.volatility))
            ?? throw (
                Cut(1) is null
                    ? Sale.TooLong("a simulation")
                    : new RefusalException(
                        "mortalityVolatility",
                        "Under the lightest mortality that this allows, the income's value does not converge, or does so too slowly to be computed."
                    )
            );
        int padding = Column.VectorsFor(stretches.Length + 1) * Column.Width - stretches.Length;
        hazards = Array.ConvertAll(sale.Lifetimes, double[] (life) =>
            [
                .. stretches.Select(each => Hazard(life, each.Start)),
                .. Enumerable.Repeat(double.PositiveInfinity, padding),
            ]
        );
        this.countsDeaths = countsDeaths
            ?? holders
                > (
                    sale.IsPeriodic && !sale.IsReduced
                        ? Math.Min(MostDrawnSingly, stretches.Length / sale.Lives.Length)
                        : MostDrawnSingly
                );
        if (this.countsDeaths && !sale.IsPeriodic)
            middlesError = ExactMean() - new DeathCounts(sale, stretches, hazards).UnshockedMean();

        int peopled = hazards.Max(hazard => hazard.Count(each => each <= Math.Log(2.0 * holders)));
        SecondsPerPath =
            1e-9
            * (
                100
                + (
                    this.countsDeaths
                        ? 40.0 * peopled
                            + stretches.Length
                                * (
                                    this.volatility == 0 ? 0
                                    : sale.IsReduced ? 15.0
                                    : 3.0
                                )
                        : holders * sale.Lives.Length * (sale.IsPeriodic ? 40.0 : 80.0)
                )
            );
    }

    /// <summary>About how long a path takes on one core.</summary>
    public double SecondsPerPath { get; }

    /// <summary>Losses that differ by less than this money differ only by rounding.</summary>
    public double Rounding => ValueDistribution.Rounding * holders * sale.Price * sale.Income;

    private double YearlyExpense => sale.Basis.Expenses.PerYear / sale.Income;

    /// <summary>Fills in the losses, in money, of consecutive paths from the first of a block on.</summary>
    public void Simulate(long seed, long firstBlock, Span<double> losses, CancellationToken cancellation)
    {
        Expenses expenses = sale.Basis.Expenses;
        double kept = holders * (sale.Price * sale.Income * (1 - expenses.PremiumShare) - expenses.Upfront),
            shape = 1 / (volatility * volatility);
        DeathCounts? counts = countsDeaths ? new DeathCounts(sale, stretches, hazards) : null;
        BlockRandom random = null!;
        for (int path = 0; path < losses.Length; path++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (path % PathsPerBlock == 0)
                random = new BlockRandom(seed, firstBlock + path / PathsPerBlock);
            double shock = volatility == 0 ? 1 : Gamma.Sample(random, shape, shape);
            losses[path] =
                sale.Income
                    * (counts?.Draw(random, holders, shock) + holders * middlesError ?? DrawSingly(random, shock))
                - kept;
        }
    }

    /// <summary>A shock below this has a chance under exp(−25), by Chernoff's bound for a gamma variable.</summary>
    private static double LeastShock(double volatility) =>
        volatility == 0
            ? 1
            : Bisection.Edge(shock => shock - 1 - Math.Log(shock) >= 25 * volatility * volatility, 1e-100, 1) ?? 1;

    /// <summary>−ln of the weighted mean of the lifetimes' survival.</summary>
    private static double Hazard(Lifetime[] life, double time)
    {
        double[] each = Array.ConvertAll(life, lifetime => lifetime.Hazard(time) - Math.Log(lifetime.Weight));
        double least = each.Min();
        return time == 0 ? 0
            : double.IsFinite(least) ? least - Math.Log(each.Sum(hazard => Math.Exp(least - hazard)))
            : least;
    }

    private double ExactMean() =>
        Pricer.Value(sale.Annuity, sale.Basis, sale.Price)
        + (
            YearlyExpense > 0
                ? YearlyExpense * Valuation.Of(sale.Annuity.YearlyWhileAnyoneLives(null), sale.Basis).Income
                : 0
        );

    private Stretch[]? Cut(double leastShock)
    {
        // Where the moment of death matters, steps are a month, or less while a life's own time scale is shorter.
        double fine = Math.Max(12, 48 * sale.PanelsPerYear(0, 0, 1, 1));
        double brief = sale.Lives.Select(life => sale.Basis.Mortality.Reach(life, 0, 0, 32)).Min();
        return Stretches.Of(
            sale,
            sale.Horizon(0, leastShock, forLife: YearlyExpense > 0),
            time => time < brief ? 1 / fine : Math.Min(1.0 / 12, time / 24),
            YearlyExpense
        );
    }

    private double DrawSingly(BlockRandom random, double shock)
    {
        double total = 0;
        for (int holder = 0; holder < holders; holder++)
        {
            (int Stretch, double Time) death = DrawDeath(hazards[0], random, shock);
            if (hazards.Length == 1)
            {
                total += OutcomeOf(death).Value;
                continue;
            }

            (int Stretch, double Time) partnerDeath = DrawDeath(hazards[1], random, shock);
            total +=
                partnerDeath.Time > death.Time
                    ? OutcomeOf(partnerDeath).After(OutcomeOf(death), sale.ShareOf(1))
                    : OutcomeOf(death).After(OutcomeOf(partnerDeath), sale.ShareOf(0));
        }

        return total;
    }

    private Outcome OutcomeOf((int Stretch, double Time) death) =>
        sale.IsPeriodic ? stretches[death.Stretch].Opening : stretches[death.Stretch].At(death.Time);

    /// <summary>A life dies when its shocked hazard reaches an exponential variable.</summary>
    private (int Stretch, double Time) DrawDeath(double[] hazard, BlockRandom random, double shock)
    {
        double fatal = -Math.Log(random.NextDouble()) / shock;
        int index = 0;
        for (int length = stretches.Length; length > 1; length -= length / 2)
            index += length / 2 * (hazard[index + length / 2] <= fatal ? 1 : 0);

        ref readonly Stretch stretch = ref stretches[index];
        if (sale.IsPeriodic || index == stretches.Length - 1)
            return (index, stretch.Start);

        // The force is constant within a step, but in a table's last one survival falls in a straight line to 0.
        double part = double.IsFinite(hazard[index + 1])
            ? (fatal - hazard[index]) / (hazard[index + 1] - hazard[index])
            : 1 - Math.Exp(hazard[index] - fatal);
        return (index, stretch.Start + part * (stretch.End - stretch.Start));
    }
}
