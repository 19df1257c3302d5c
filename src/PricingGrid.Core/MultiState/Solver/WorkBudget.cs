namespace PricingGrid.Core;

/// <summary>Bounds the work of one multi-state valuation, in operations on vectors, and stops it when asked.</summary>
internal sealed class WorkBudget(CancellationToken cancellation)
{
    /// <summary>About what it costs to evaluate one force at eight times.</summary>
    public const int PerForce = 30;

    // Some seconds.
    private const long MaxOperations = 1_500_000_000;

    private long spent;

    /// <exception cref="RefusalException">The budget is used up.</exception>
    public void Spend(long operations)
    {
        cancellation.ThrowIfCancellationRequested();
        spent += operations;
        if (spent > MaxOperations)
            throw new RefusalException(
                nameof(MultiStateModel.Transitions),
                "The model is too much work for one call, or its values converge too slowly. Give it a termYears, or fewer "
                    + "states that all lead to each other, fewer lives on tables, or fewer waiting periods.",
                RefusalCause.TooSlow
            );
    }
}
