namespace PricingGrid.Core;

/// <summary>Many holders of one contract, whose lives may share a shock.</summary>
public sealed record Pool
{
    /// <summary>A pool of this many contracts.</summary>
    public Pool(int lives) => Lives = lives;

    /// <summary>The number of contracts, 1 to 100,000,000.</summary>
    public int Lives
    {
        get;
        init => field = (int)Limits.PoolLives.Check(value);
    }

    /// <summary>What the whole pool holds beside its premiums: money.</summary>
    public double Capital
    {
        get;
        init => field = Limits.PoolCapital.Check(value);
    }

    /// <summary>The standard deviation, 0 to 1, of a gamma variable of mean 1 that scales every life's force of mortality.</summary>
    public double MortalityVolatility
    {
        get;
        init => field = Limits.Share.Check(value);
    }

    /// <summary>The level of the required capital, 0.001 to 0.999999.</summary>
    public double Confidence
    {
        get;
        init => field = Limits.Confidence.Check(value);
    } = 0.995;

    /// <summary>The number of simulated paths, 2 to 1,000,000,000. At most ten million may lie beyond the confidence.</summary>
    public long Paths
    {
        get;
        init => field = (long)Limits.PoolPaths.Check(value);
    } = 100_000;

    /// <summary>The same seed gives the same digits.</summary>
    public long Seed { get; init; }
}

/// <summary>What a <see cref="Pool"/> may lose: the present value of all its benefits and expenses, less all its premiums.</summary>
public sealed record PoolRisk
{
    internal PoolRisk() { }

    /// <summary>The chance that the loss exceeds the capital.</summary>
    public Estimate RuinProbability { get; internal init; }

    /// <summary>The loss that is not exceeded with the pool's confidence: money, which may be negative.</summary>
    public Estimate RequiredCapital { get; internal init; }

    /// <summary>Simulates a pool on this thread. The cost of a path does not grow with the number of lives.</summary>
    /// <exception cref="RefusalException">
    /// The value does not converge under the volatility, or the contract is one that <see cref="ValueDistribution"/> refuses too.
    /// </exception>
    public static PoolRisk Of(PricedContract contract, Pool pool, CancellationToken cancellation = default) =>
        Of(new PoolSimulator(contract, pool.Lives, pool.MortalityVolatility), pool, cancellation);

    internal static PoolRisk Of(PoolSimulator simulator, Pool pool, CancellationToken cancellation)
    {
        var tally = new LossTally(pool, simulator.Rounding);
        for (long block = 0; block * PoolSimulator.PathsPerBlock < pool.Paths; block++)
            tally.Add(simulator.Losses(pool, block, blockCount: 1, cancellation));
        return tally.Risk();
    }
}
