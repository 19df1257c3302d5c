namespace PricingGrid.Core;

/// <summary>
/// Inputs that are each in range but have no meaning together, such as a certain period longer than the term.
/// A contract that merely has no price is not refused: see <see cref="Price.IsViable"/>.
/// </summary>
public sealed class RefusalException : Exception
{
    internal RefusalException(string field, string message, RefusalCause cause = RefusalCause.Meaningless)
        : base(message)
    {
        Field = field;
        Cause = cause;
    }

    /// <summary>The input to change, by its path in a quote request: <c>contract.payments.certainYears</c>.</summary>
    public string Field { get; }

    internal RefusalCause Cause { get; }
}

internal enum RefusalCause
{
    Meaningless,
    Worthless,
    Divergent,
    TooSlow,
}
