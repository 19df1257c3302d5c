namespace PricingGrid.Engine;

/// <summary>
/// A pool's simulation. A row is a block of paths with a random stream of its own, and holds each path's loss in a column:
/// no summary of a block would give the same quantile as all the losses do.
/// </summary>
/// <param name="pool">The pool.</param>
/// <param name="simulator">Null if the contract is not viable; the one row then has no losses.</param>
/// <param name="warnings">For the answer.</param>
internal sealed class PoolPlan(Core.Pool pool, Core.PoolSimulator? simulator, IReadOnlyList<string> warnings) : JobPlan
{
    private const int PathsPerRow = Core.PoolSimulator.PathsPerBlock;

    public override long Rows => simulator is null ? 1 : (pool.Paths + PathsPerRow - 1) / PathsPerRow;

    public override int RowsPerChunk =>
        (int)Math.Clamp(0.1 / (PathsPerRow * (simulator?.SecondsPerPath ?? 1)), 1, 1000);

    public override IReadOnlyList<string> Warnings => warnings;

    /// <summary>About how long all the rows take on one core.</summary>
    public double Seconds => pool.Paths * (simulator?.SecondsPerPath ?? 0);

    /// <summary>Checks the request at <paramref name="at"/>, and throws if any field of the whole is wrong.</summary>
    public static ValueTask<PoolPlan> ReadAsync(
        PoolRequest request,
        BasisReader bases,
        long maxPaths,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.Pool pool = ReadPool(request, maxPaths, at);
        PoolPlan Plan(Core.PricedContract? contract, List<string> warnings)
        {
            if (pool.Paths * Math.Min(pool.Confidence, 1 - pool.Confidence) < 9.999)
                warnings.Add(
                    "Fewer than 10 paths lie beyond the confidence, so requiredCapital and its standard error are unreliable; ask for more paths."
                );
            if (contract is null)
                return new PoolPlan(pool, simulator: null, warnings);
            return new PoolPlan(
                pool,
                SoldPolicy.Shocked(at, () => new Core.PoolSimulator(contract, pool.Lives, pool.MortalityVolatility)),
                warnings
            );
        }

        return SoldPolicy.CalculateAsync(
            at.RequiredToGoOn("quote", request.Quote),
            bases,
            at["quote"],
            Plan,
            cancellation
        );
    }

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        double[] losses = simulator?.Losses(pool, offset, rowCount, cancellation) ?? [];
        var block = new ResultBlock { Offset = offset, RowCount = rowCount };
        for (int path = 0; path < PathsPerRow; path++)
        {
            var column = new ResultColumn { Name = $"loss_{path + 1}" };
            for (int index = path; index < rowCount * PathsPerRow; index += PathsPerRow)
                column.Numbers.Add(index < losses.Length ? losses[index] : 0);

            // Only the job's last row can be short.
            if ((rowCount - 1) * PathsPerRow + path >= losses.Length)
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
        if (simulator is null)
            return Answer(risk: null);

        var tally = new Core.LossTally(pool, simulator.Rounding);
        await foreach (ResultBlock block in stored.WithCancellation(cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ResultColumn column in block.Columns)
                tally.Add([.. column.Numbers.Where((_, row) => column.Absent.Count == 0 || !column.Absent[row])]);
        }

        return Answer(tally.Risk());
    }

    /// <summary>The same answer on this thread, with nothing stored.</summary>
    public PoolResponse RunAll(CancellationToken cancellation) =>
        Answer(simulator is null ? null : Core.PoolRisk.Of(simulator, pool, cancellation));

    private static Core.Pool ReadPool(PoolRequest request, long maxPaths, Field at)
    {
        var usual = new Core.Pool((int)at.Required("lives", request.HasLives, request.Lives, Limits.PoolLives));
        int faults = at.FaultCount;
        AcceptedRange pathRange = Limits.PoolPaths with
        {
            Max = Math.Clamp(maxPaths, Limits.PoolPaths.Min, Limits.PoolPaths.Max),
        };
        Core.Pool pool = usual with
        {
            Confidence = at.Optional("confidence", request.HasConfidence, request.Confidence, Limits.Confidence)
                ?? usual.Confidence,
            Paths = (long)(
                at.Optional("paths", request.HasPaths, request.Paths, pathRange) ?? Math.Min(usual.Paths, pathRange.Max)
            ),
            Seed = request.Seed,
        };
        try
        {
            if (at.FaultCount == faults)
                _ = new Core.LossTally(pool, rounding: 0);
        }
        catch (RefusalException tooManyPaths)
        {
            at.RefuseAll([tooManyPaths]);
        }

        return pool with
        {
            Capital = at.Number("capital", request.Capital, Limits.PoolCapital),
            MortalityVolatility = at.Number("mortalityVolatility", request.MortalityVolatility, Limits.Share),
        };
    }

    private PoolResponse Answer(Core.PoolRisk? risk) =>
        new()
        {
            Viable = risk is not null,
            RuinProbability = risk?.RuinProbability.ToMessage(),
            RequiredCapital = risk?.RequiredCapital.ToMessage(),
            Warnings = { Warnings },
        };
}
