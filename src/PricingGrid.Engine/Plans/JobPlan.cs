namespace PricingGrid.Engine;

/// <summary>
/// A job that has been read and checked. Its rows depend on nothing but the request, so they are the same however they are cut into
/// chunks and whoever runs them. A plan may be used by many threads.
/// </summary>
internal abstract class JobPlan
{
    public abstract long Rows { get; }

    /// <summary>The rows that make about a tenth of a second's work.</summary>
    public abstract int RowsPerChunk { get; }

    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>Computes some rows. The block holds only what must be stored.</summary>
    public abstract (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation);
}
