namespace PricingGrid.Engine;

/// <summary>
/// A pool's simulation. A row is a block of paths with a random stream of its own, and holds each path's loss in a column:
/// no summary of a block would give the same quantile as all the losses do.
/// </summary>
internal sealed class PoolPlan : JobPlan
{
    private const int Block = Core.Pool.PathsPerBlock;

    // The losses beyond the confidence are held in memory, at 16 bytes each.
    private const long MostKept = 10_000_000;

    private static readonly AcceptedRange Lives = new(1, 1e8),
        Capital = new(-1e24, 1e24),
        Confidence = new(0.001, 0.999999),
        Paths = new(2, 1e9);

    // Null if the contract is not viable; the one row then has no losses.
    private readonly Core.Pool? pool;
    private readonly long paths,
        seed;
    private readonly double confidence,
        capital;

    private PoolPlan(
        Core.Pool? pool,
        long paths,
        long seed,
        double confidence,
        double capital,
        IReadOnlyList<string> warnings
    ) =>
        (this.pool, this.paths, this.seed, this.confidence, this.capital, Warnings) = (
            pool,
            pool is null ? 0 : paths,
            seed,
            confidence,
            capital,
            warnings
        );

    public override long Rows => Math.Max(1, (paths + Block - 1) / Block);

    public override int RowsPerChunk => (int)Math.Clamp(0.1 / (Block * (pool?.SecondsPerPath ?? 1)), 1, 1000);

    public override IReadOnlyList<string> Warnings { get; }

    /// <summary>About how long all the rows take on one core.</summary>
    public double Seconds => paths * (pool?.SecondsPerPath ?? 0);

    /// <summary>Checks the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public static ValueTask<PoolPlan> ReadAsync(
        PoolRequest request,
        BasisReader bases,
        long mostPaths,
        Field at,
        CancellationToken cancellation
    )
    {
        int lives = (int)at.Required("lives", request.HasLives, request.Lives, Lives),
            faults = at.FaultCount;
        double confidence = at.Optional("confidence", request.HasConfidence, request.Confidence, Confidence) ?? 0.995;
        long paths = (long)(
            at.Optional("paths", request.HasPaths, request.Paths, Paths with { Max = Math.Min(Paths.Max, mostPaths) })
            ?? Math.Min(100_000, mostPaths)
        );
        if (at.FaultCount == faults && Core.LossTally.Kept(paths, confidence) > MostKept)
            at["paths"]
                .Refuse(
                    $"At most {MostKept:N0} of them may lie beyond the confidence; ask for fewer, or for a higher confidence."
                );
        double capital = at.Number("capital", request.Capital, Capital),
            volatility = at.Number("mortalityVolatility", request.MortalityVolatility, Limits.Share);

        return SoldPolicy.CalculateAsync(
            SoldPolicy.Required(request.Quote, at),
            bases,
            at["quote"],
            (sale, warnings) =>
            {
                if (paths * Math.Min(confidence, 1 - confidence) < 9.999)
                    warnings.Add(
                        "Fewer than 10 paths lie beyond the confidence, so requiredCapital and its standard error are unreliable; ask for more paths."
                    );
                Core.Pool? pool = sale is null
                    ? null
                    : SoldPolicy.Shocked(at, () => new Core.Pool(sale, lives, volatility));
                return new PoolPlan(pool, paths, request.Seed, confidence, capital, warnings);
            },
            cancellation
        );
    }

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        double[] losses = Simulate(offset, rowCount, cancellation);
        var block = new ResultBlock { Offset = offset, RowCount = rowCount };
        for (int path = 0; path < Block; path++)
        {
            var column = new ResultColumn { Name = $"loss_{path + 1}" };
            for (int index = path; index < rowCount * Block; index += Block)
                column.Numbers.Add(index < losses.Length ? losses[index] : 0);

            // Only the job's last row can be short.
            if ((rowCount - 1) * Block + path >= losses.Length)
                column.Absent.AddRange(Enumerable.Range(0, rowCount).Select(row => row == rowCount - 1));
            block.Columns.Add(column);
        }

        return (block, null);
    }

    public override async Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    ) => new() { Pool = await MergeAsync(blocks, cancellation) };

    /// <summary>The answer from all the stored rows, however they were cut and in any order.</summary>
    public async Task<PoolResponse> MergeAsync(IAsyncEnumerable<ResultBlock> stored, CancellationToken cancellation)
    {
        Core.LossTally tally = NewTally();
        await foreach (ResultBlock block in stored.WithCancellation(cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ResultColumn column in block.Columns)
                tally.Add([.. column.Numbers.Where((_, row) => column.Absent.Count == 0 || !column.Absent[row])]);
        }

        return Answer(tally);
    }

    /// <summary>The same answer on this thread, with nothing stored.</summary>
    public PoolResponse RunAll(CancellationToken cancellation)
    {
        Core.LossTally tally = NewTally();
        for (long offset = 0; offset < Rows; offset += RowsPerChunk)
            tally.Add(Simulate(offset, RowsPerChunk, cancellation));
        return Answer(tally);
    }

    private static Estimate ToMessage((double Value, double StandardError) figure) =>
        new() { Value = figure.Value, StandardError = figure.StandardError };

    private double[] Simulate(long offset, int rowCount, CancellationToken cancellation)
    {
        double[] losses = new double[Math.Min((long)rowCount * Block, paths - offset * Block)];
        pool?.Simulate(seed, offset, losses, cancellation);
        return losses;
    }

    private Core.LossTally NewTally() => new(paths, confidence, capital + (pool?.Rounding ?? 0));

    private PoolResponse Answer(Core.LossTally tally)
    {
        if (tally.Count != paths)
            throw new InvalidOperationException($"The stored rows hold {tally.Count} of {paths} paths.");
        return pool is null
            ? new PoolResponse { Warnings = { Warnings } }
            : new PoolResponse
            {
                Viable = true,
                RuinProbability = ToMessage(tally.RuinProbability),
                RequiredCapital = ToMessage(tally.RequiredCapital()),
                Warnings = { Warnings },
            };
    }
}
