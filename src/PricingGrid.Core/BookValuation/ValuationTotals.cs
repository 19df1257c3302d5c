namespace PricingGrid.Core;

/// <summary>What one contract of a book is worth, or why it could not be valued.</summary>
public readonly record struct ContractValue
{
    /// <summary>The present value of its benefits and yearly expense, times its count: money. It is NaN after a refusal.</summary>
    public double Value { get; internal init; }

    /// <summary>The mean time of its cash flows, weighted by present value: years. It is null where there is no value.</summary>
    public double? Duration { get; internal init; }

    /// <summary>Its value in each scenario, in their order; empty after a refusal.</summary>
    public IReadOnlyList<double> ScenarioValues => Scenarios ?? [];

    /// <summary>Why it could not be valued, and so is in no total; null if it was valued.</summary>
    public RefusalException? Refusal { get; internal init; }

    /// <summary>The scenario in which it was refused; null if it was valued, or was refused on the basis itself.</summary>
    public ValuationScenario? FailedScenario { get; internal init; }

    internal double[]? Scenarios { get; init; }
}

/// <summary>The value of a book, or of a group in it, in one scenario.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Value">Money.</param>
/// <param name="Change">That, less the value on the basis itself.</param>
public readonly record struct ScenarioValue(string Name, double Value, double Change);

/// <summary>What a book, or a group in it, comes to.</summary>
public sealed class ValuationTotals
{
    internal ValuationTotals() { }

    /// <summary>The group's name; empty for the whole book.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>How many contracts were valued, whatever their count.</summary>
    public int Contracts { get; internal init; }

    /// <summary>How many could not be valued. They are in none of the other figures.</summary>
    public int Errors { get; internal init; }

    /// <summary>The sum of each contract's income times its count: money a year.</summary>
    public double Income { get; internal init; }

    /// <summary>The present value: money.</summary>
    public double Value { get; internal init; }

    /// <summary>The parts of the value that are income, death benefits and expenses.</summary>
    public CashFlowAmounts ValueByKind { get; internal init; }

    /// <summary>The mean time of the cash flows, weighted by present value: years. It is null where the value is 0.</summary>
    public double? Duration { get; internal init; }

    /// <summary>The mean of the square of that time: years². It is null where the value is 0.</summary>
    public double? Convexity { get; internal init; }

    /// <summary>
    /// For each key year, the mean of t × w(t), where w is 1 at that year, 0 at the others, straight between them and flat
    /// beyond the ends. They sum to the duration, and are left out where the value is 0.
    /// </summary>
    public IReadOnlyList<KeyRate> KeyRates { get; internal init; } = [];

    /// <summary>What is expected to be paid in each period from the valuation date, not discounted: at most 1,800 periods.</summary>
    public IReadOnlyList<CashFlowAmounts> CashFlows { get; internal init; } = [];

    /// <summary>The value in each scenario, in their order.</summary>
    public IReadOnlyList<ScenarioValue> Scenarios { get; internal init; } = [];
}
