using MathNet.Numerics.Distributions;

namespace PricingGrid.Core;

/// <summary>Simulates the loss on many holders of one contract whose lives share a shock. Safe on any thread.</summary>
internal sealed class PoolSimulator
{
    /// <summary>The paths that share one stream of random numbers. Changing it changes every simulated digit.</summary>
    public const int PathsPerBlock = 100;

    // Where counting deaths is not exact, pools up to this size are drawn life by life.
    private const int MaxDrawnSingly = 1000;

    // Below this the shock is 1 to within rounding.
    private const double LeastVolatility = 1e-12;

    private readonly PricedContract contract;
    private readonly bool isPeriodic;
    private readonly int holders;
    private readonly double volatility;
    private readonly DeathInterval[] intervals;

    // For each life, its cumulative hazard at the start of each interval, and then infinities that fill whole vectors.
    private readonly double[][] hazards;
    private readonly bool countsDeaths;

    // What a contract's unshocked mean value loses when deaths are counted at the middles of intervals.
    private readonly double midpointError;

    /// <param name="contract">The contract.</param>
    /// <param name="holders">The number of contracts.</param>
    /// <param name="volatility">The standard deviation, at most 1, of the gamma variable of mean 1 that scales every force of mortality.</param>
    /// <param name="countsDeaths">Whether to draw the deaths of each period at once, or each life alone. By default, as suits the size.</param>
    public PoolSimulator(PricedContract contract, int holders, double volatility, bool? countsDeaths = null)
    {
        Outcomes.Check(contract, "a pool");
        this.contract = contract;
        this.holders = holders;
        this.volatility = volatility < LeastVolatility ? 0 : volatility;
        isPeriodic = contract.Benefits.IsPeriodic;
        intervals = Intervals(LeastShock(this.volatility)) ?? throw TooLong();
        hazards = Array.ConvertAll(contract.Lifetimes, HazardsOf);

        bool isCountingExact = isPeriodic && !contract.Shares.ChangeOnFirstDeath;
        int mostDrawnSingly = isCountingExact
            ? Math.Min(MaxDrawnSingly, intervals.Length / contract.Lives.Length)
            : MaxDrawnSingly;
        this.countsDeaths = countsDeaths ?? holders > mostDrawnSingly;
        if (this.countsDeaths && !isPeriodic)
            midpointError = ExactMean() - new DeathCounts(contract, intervals, hazards).UnshockedMean();
        SecondsPerPath = 1e-9 * NanosecondsPerPath();
    }

    /// <summary>About how long a path takes on one core.</summary>
    public double SecondsPerPath { get; }

    /// <summary>Losses that differ by less than this money differ only by rounding.</summary>
    public double Rounding => ValueDistribution.Rounding * holders * contract.Price * contract.Income;

    private double YearlyExpense => contract.Basis.Expenses.PerYear / contract.Income;

    /// <summary>The losses, in money, on some of a pool's blocks of paths. The pool's last block may be short.</summary>
    public double[] Losses(Pool pool, long firstBlock, int blockCount, CancellationToken cancellation)
    {
        double[] losses = new double[
            Math.Min((long)blockCount * PathsPerBlock, pool.Paths - firstBlock * PathsPerBlock)
        ];
        Simulate(pool.Seed, firstBlock, losses, cancellation);
        return losses;
    }

    /// <summary>Fills in the losses, in money, of consecutive paths from the first of a block on.</summary>
    public void Simulate(long seed, long firstBlock, Span<double> losses, CancellationToken cancellation)
    {
        Expenses expenses = contract.Basis.Expenses;
        double premiumsKept = holders * (contract.Premium * (1 - expenses.PremiumShare) - expenses.Upfront);
        double gammaShape = 1 / (volatility * volatility);
        DeathCounts? deathCounts = countsDeaths ? new DeathCounts(contract, intervals, hazards) : null;
        BlockRandom random = null!;
        for (int path = 0; path < losses.Length; path++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (path % PathsPerBlock == 0)
                random = new BlockRandom(seed, firstBlock + path / PathsPerBlock);

            double shock = volatility == 0 ? 1 : Gamma.Sample(random, gammaShape, gammaShape);
            losses[path] = contract.Income * DrawBenefits(deathCounts, random, shock) - premiumsKept;
        }
    }

    /// <summary>A shock below this has a chance under exp(−25), by Chernoff's bound for a gamma variable.</summary>
    private static double LeastShock(double volatility) =>
        volatility == 0
            ? 1
            : Bisection.Edge(shock => shock - 1 - Math.Log(shock) >= 25 * volatility * volatility, 1e-100, 1) ?? 1;

    /// <summary>−ln of the weighted mean of the lifetimes' survival.</summary>
    private static double CumulativeHazard(WeightedLifetime[] life, double time)
    {
        if (time == 0)
            return 0;

        double[] weighted = Array.ConvertAll(life, each =>
            each.Lifetime.CumulativeHazard(time) - Math.Log(each.Weight)
        );
        double least = weighted.Min();
        return double.IsFinite(least) ? least - Math.Log(weighted.Sum(hazard => Math.Exp(least - hazard))) : least;
    }

    private double[] HazardsOf(WeightedLifetime[] life)
    {
        int padding = Column.VectorsFor(intervals.Length + 1) * Column.Width - intervals.Length;
        return
        [
            .. intervals.Select(interval => CumulativeHazard(life, interval.Start)),
            .. Enumerable.Repeat(double.PositiveInfinity, padding),
        ];
    }

    private RefusalException TooLong() =>
        Intervals(leastShock: 1) is null
            ? Horizon.TooLongFor("a simulation")
            : new RefusalException(
                nameof(Pool.MortalityVolatility),
                "Under the lightest mortality that this allows, the income's value does not converge, or does so too slowly to be computed."
            );

    private double NanosecondsPerPath()
    {
        const double Overhead = 100;
        if (!countsDeaths)
            return Overhead + holders * contract.Lives.Length * (isPeriodic ? 40.0 : 80.0);

        // Deaths are drawn while anyone is left, and every interval's chances are redone for each shock.
        int intervalsWithHolders = hazards.Max(hazard => hazard.Count(each => each <= Math.Log(2.0 * holders)));
        double perShockedInterval = contract.Shares.ChangeOnFirstDeath ? 15.0 : 3.0;
        return Overhead + 40.0 * intervalsWithHolders + (volatility == 0 ? 0 : intervals.Length * perShockedInterval);
    }

    private double ExactMean()
    {
        double benefits = Pricer.Value(contract.Annuity, contract.Basis, contract.Price, contract.Size);
        if (YearlyExpense == 0)
            return benefits;

        using Workspace workspace = Workspace.Borrow();
        return benefits + YearlyExpense * workspace.YearlyExpenseFactor(contract.Contract, contract.Basis.Interest);
    }

    private DeathInterval[]? Intervals(double leastShock)
    {
        // Where the moment of death matters, intervals are a month, or less while a life's own time scale is shorter.
        double finePerYear = Math.Max(12, 48 * contract.PanelsPerYear(0, 0));
        double shorterLife = contract.Lives.Min(life => life.NegligibleAfter(from: 0, decay: 0, Horizon.Depth));
        double WidthAt(double time) => time < shorterLife ? 1 / finePerYear : Math.Min(1.0 / 12, time / 24);

        return DeathIntervals.Of(
            contract,
            contract.HorizonFrom(0, leastShock, forLife: YearlyExpense > 0),
            WidthAt,
            YearlyExpense
        );
    }

    private double DrawBenefits(DeathCounts? deathCounts, BlockRandom random, double shock)
    {
        if (deathCounts is null)
            return DrawEachLife(random, shock);

        double midpointCorrection = holders * midpointError;
        return deathCounts.Draw(random, holders, shock) + midpointCorrection;
    }

    private double DrawEachLife(BlockRandom random, double shock)
    {
        SurvivorShares shares = contract.Shares;
        double total = 0;
        for (int holder = 0; holder < holders; holder++)
        {
            Death annuitant = DrawDeath(hazards[0], random, shock);
            if (hazards.Length == 1)
            {
                total += OutcomeOf(annuitant).Value;
                continue;
            }

            Death partner = DrawDeath(hazards[1], random, shock);
            total +=
                partner.Time > annuitant.Time
                    ? OutcomeOf(partner).After(OutcomeOf(annuitant), shares.PartnerOnly)
                    : OutcomeOf(annuitant).After(OutcomeOf(partner), shares.AnnuitantOnly);
        }

        return total;
    }

    private Outcome OutcomeOf(Death death) =>
        isPeriodic ? intervals[death.Interval].Opening : intervals[death.Interval].At(death.Time);

    /// <summary>A life dies when its shocked hazard reaches an exponential variable.</summary>
    private Death DrawDeath(double[] hazard, BlockRandom random, double shock)
    {
        double fatalHazard = -Math.Log(random.NextDouble()) / shock;

        // A binary search with no branch, since its turns cannot be predicted.
        int index = 0;
        for (int length = intervals.Length; length > 1; length -= length / 2)
            index += length / 2 * (hazard[index + length / 2] <= fatalHazard ? 1 : 0);

        ref readonly DeathInterval interval = ref intervals[index];
        if (isPeriodic || index == intervals.Length - 1)
            return new Death(index, interval.Start);

        // The force is constant within an interval, but in a table's last one survival falls in a straight line to 0.
        double part = double.IsFinite(hazard[index + 1])
            ? (fatalHazard - hazard[index]) / (hazard[index + 1] - hazard[index])
            : 1 - Math.Exp(hazard[index] - fatalHazard);
        return new Death(index, interval.Start + part * (interval.End - interval.Start));
    }

    private readonly record struct Death(int Interval, double Time);
}
