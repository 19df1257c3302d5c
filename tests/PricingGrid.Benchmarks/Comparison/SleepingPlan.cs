using PricingGrid.Api.V1;
using PricingGrid.Engine;

namespace PricingGrid.Benchmarks;

/// <summary>Chunks that hold a worker's slot but no core, and store almost nothing.</summary>
internal sealed class SleepingPlan : JobPlan
{
    // The times differ, as real ones do, so that the slots do not move in step.
    private const int MinMilliseconds = 1000;
    private const int MaxMilliseconds = 1800;

    private long runs;
    private long millisecondsSlept;

    public long Runs => Interlocked.Read(ref runs);

    /// <summary>The time that was asked for. Waiting for a core afterwards does not count.</summary>
    public double SecondsSlept => Interlocked.Read(ref millisecondsSlept) / 1000.0;

    public override long Rows => long.MaxValue;

    public override int RowsPerChunk => 1;

    public override IReadOnlyList<string> Warnings => [];

    public void Reset() => (runs, millisecondsSlept) = (0, 0);

    public override (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation)
    {
        int milliseconds = new Random((int)offset).Next(MinMilliseconds, MaxMilliseconds);
        Thread.Sleep(milliseconds);
        Interlocked.Increment(ref runs);
        Interlocked.Add(ref millisecondsSlept, milliseconds);
        return (new ResultBlock { Offset = offset, RowCount = rowCount }, Warning: null);
    }
}
