using System.Text.Json;

namespace PricingGrid.Core;

/// <summary>
/// Inputs that are each in range but have no meaning together, such as a certain period longer than the term.
/// A contract that merely has no price is not refused: see <see cref="Price.IsViable"/>.
/// </summary>
public sealed class RefusalException : Exception
{
    private readonly string? requestField;

    /// <param name="parameterName">The input to change, as the library names it.</param>
    /// <param name="message">Why, and what to do.</param>
    /// <param name="cause">The kind of refusal, for searches that must go on past one.</param>
    /// <param name="requestField">Its path in a quote request, where that does not follow from its name.</param>
    internal RefusalException(
        string parameterName,
        string message,
        RefusalCause cause = RefusalCause.Meaningless,
        string? requestField = null
    )
        : base(message)
    {
        ParameterName = parameterName;
        Cause = cause;
        this.requestField = requestField;
    }

    /// <summary>The input to change, as the library names it: <c>annuity.Payments.CertainYears</c>.</summary>
    public string ParameterName { get; }

    /// <summary>The same input by its path in a quote request: <c>contract.payments.certainYears</c>.</summary>
    public string Field => requestField ?? string.Join('.', ParameterName.Split('.').Select(JsonName));

    internal RefusalCause Cause { get; }

    private static string JsonName(string name) =>
        name == "annuity" ? "contract" : JsonNamingPolicy.CamelCase.ConvertName(name);
}

internal enum RefusalCause
{
    /// <summary>The terms contradict each other, or the basis has no rates for them.</summary>
    Meaningless,

    /// <summary>The income is worth almost nothing.</summary>
    Worthless,

    /// <summary>The value is infinite.</summary>
    Divergent,

    /// <summary>The value is finite, but would take too long to add up.</summary>
    TooSlow,
}
