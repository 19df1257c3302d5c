using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Values a book in force one contract at a time, and keeps its totals. It does not keep the contracts, so a book may have
/// up to 100 million. An instance is for one thread at a time: value the parts of a large book apart, and <see cref="Merge"/> them.
/// Every total is the same to the last digit, whatever the order of the contracts and however the book was cut.
/// </summary>
/// <example>
/// <code>
/// var valuation = new BookValuation(basis, new ValuationOptions { KeyYears = [5, 10, 20] });
/// foreach (ContractInForce pension in pensions)
///     valuation.Add(pension);
/// double value = valuation.Total().Value;
/// </code>
/// </example>
public sealed class BookValuation
{
    private readonly Basis basis;
    private readonly ValuationOptions options;
    private readonly ContractValuer valuer;

    /// <summary>Begins with no contracts.</summary>
    /// <param name="basis">What is assumed. Its loading, its profit test and the expenses of a sale play no part.</param>
    /// <param name="options">The scenarios, the key years and the periods of the cash flows; if null, none and years.</param>
    /// <exception cref="RefusalException">A basis asks for Woolhouse's approximation.</exception>
    public BookValuation(Basis basis, ValuationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(basis);
        this.basis = basis;
        this.options = options ?? new ValuationOptions();
        valuer = new ContractValuer(basis, this.options);
    }

    /// <summary>How many like contracts one may stand for.</summary>
    internal static AcceptedRange CountRange => new(0, 1e9, AboveMin: true);

    internal BookSums Sums { get; } = new();

    /// <summary>Values a contract and adds it to the totals. One that is refused, in any scenario, is counted as an error and adds nothing.</summary>
    /// <param name="contract">The contract.</param>
    /// <param name="group">The name under which it is also totalled.</param>
    /// <param name="count">How many like contracts it stands for: above 0, to 1e9. It multiplies the amounts.</param>
    public ContractValue Add(ContractInForce contract, string group = "", double count = 1)
    {
        ArgumentNullException.ThrowIfNull(contract);
        ArgumentNullException.ThrowIfNull(group);
        return Add([contract], group, CountRange.Check(count, nameof(count)));
    }

    /// <summary>Counts a contract that could not even be read, so that the totals show that it is missing.</summary>
    public void AddError(string group = "") => Sums.Of(group).Errors++;

    /// <summary>Adds the totals of another part of the book, which is left as it is.</summary>
    /// <exception cref="ArgumentException">The other part was not begun with the same basis and options.</exception>
    public void Merge(BookValuation other)
    {
        ArgumentNullException.ThrowIfNull(other);
        bool isAlike =
            other.basis == basis
            && other.options.CashFlowFrequency == options.CashFlowFrequency
            && other.options.KeyYears.SequenceEqual(options.KeyYears)
            && other.options.Scenarios.SequenceEqual(options.Scenarios);
        if (!isAlike || other == this)
            throw new ArgumentException("It must be another valuation with the same basis and options.", nameof(other));
        Sums.Add(other.Sums);
    }

    /// <summary>What the contracts so far come to.</summary>
    public ValuationTotals Total() => Sums.Total(options);

    /// <summary>The same for each group, in the ordinal order of their names; none if no contract has named one.</summary>
    public IReadOnlyList<ValuationTotals> Groups() => Sums.Groups(options);

    /// <summary>What a user should know about the interest, and about how the contracts so far were valued.</summary>
    public IReadOnlyList<string> Warnings() => [.. basis.Interest.Warnings, .. Sums.Warnings()];

    /// <summary>As the public method, for the contract as each <see cref="ValuationScenario.Reading"/> has it.</summary>
    internal ContractValue Add(ReadOnlySpan<ContractInForce> readings, string group, double count)
    {
        ContractValue value = valuer.Value(readings, count);
        if (value.Refusal is not null)
        {
            AddError(group);
            return value;
        }

        Sums.Add(group, valuer.Figures, count * readings[0].Income, value.Scenarios);
        Sums.AddWarnings(CollectionsMarshal.AsSpan(valuer.Warnings));
        return value;
    }
}
