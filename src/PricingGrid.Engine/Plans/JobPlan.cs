namespace PricingGrid.Engine;

/// <summary>
/// A job that has been read and checked. Its rows depend on nothing but what was submitted, so they are the same however they are cut into
/// chunks and whoever runs them. A plan may be used by many threads.
/// </summary>
internal abstract class JobPlan
{
    public abstract long Rows { get; }

    /// <summary>The rows that make about a tenth of a second's work.</summary>
    public abstract int RowsPerChunk { get; }

    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>The plan for a chunk that has stored input of its own, as a book's chunks do.</summary>
    public virtual JobPlan With(byte[] input) => this;

    /// <summary>Computes some rows. The block holds only what must be stored.</summary>
    public abstract (ResultBlock Block, string? Warning) Run(long offset, int rowCount, CancellationToken cancellation);

    /// <summary>Folds a finished job's blocks, which come in order and as <see cref="Run"/> made them. Null for a kind of job that has no summary.</summary>
    public virtual Task<JobSummary?> SummarizeAsync(
        IAsyncEnumerable<ResultBlock> blocks,
        CancellationToken cancellation
    ) => Task.FromResult<JobSummary?>(null);
}
