namespace PricingGrid.Core;

/// <summary>What is expected to be paid at one time: money, weighted by its chance and not discounted.</summary>
/// <param name="Time">Years from the valuation date.</param>
/// <param name="Timing">
/// Where a time on the edge of two periods belongs: to the later one for a payment in advance or an expense,
/// and to the earlier one for a payment in arrears or a lump sum.
/// </param>
/// <param name="Amounts">What is paid.</param>
public readonly record struct CashFlow(double Time, Timing Timing, CashFlowAmounts Amounts);

/// <summary>Expected payments by their kind: money.</summary>
/// <param name="Income">To the living, and to heirs during a certain period.</param>
/// <param name="DeathBenefit">Lump sums, and instalments to heirs.</param>
/// <param name="Expenses">The basis's yearly expense.</param>
public readonly record struct CashFlowAmounts(double Income, double DeathBenefit, double Expenses)
{
    /// <summary>All three together.</summary>
    public double Total => Income + DeathBenefit + Expenses;

    /// <summary>Adds each kind.</summary>
    public static CashFlowAmounts operator +(CashFlowAmounts left, CashFlowAmounts right) =>
        new(left.Income + right.Income, left.DeathBenefit + right.DeathBenefit, left.Expenses + right.Expenses);

    /// <summary>Scales each kind.</summary>
    public static CashFlowAmounts operator *(double factor, CashFlowAmounts amounts) =>
        new(factor * amounts.Income, factor * amounts.DeathBenefit, factor * amounts.Expenses);
}

/// <summary>
/// The payments that one contract or a whole book is expected to make, each at its own time. They can be added together,
/// and discounted at any interest. Payments on due dates are exact. A steady flow, or a sum paid at the moment of death,
/// stands as eight or more weighted times in each month, which discount to its integral.
/// </summary>
public sealed class ExpectedCashFlows
{
    // Times that differ by less than this many years, about 30 microseconds, differ only by rounding.
    private const double SameTime = 1e-12;

    private readonly CashFlow[] flows;

    private ExpectedCashFlows(IEnumerable<CashFlow> unordered)
    {
        List<CashFlow> merged = [];
        foreach (CashFlow flow in unordered.OrderBy(flow => flow.Timing).ThenBy(flow => flow.Time))
        {
            if (merged is [.., var last] && last.Timing == flow.Timing && flow.Time - last.Time < SameTime)
                merged[^1] = last with { Amounts = last.Amounts + flow.Amounts };
            else
                merged.Add(flow);
        }

        flows = [.. merged.OrderBy(flow => flow.Time)];
    }

    /// <summary>No payments: the sum of no contracts.</summary>
    public static ExpectedCashFlows None { get; } = new([]);

    /// <summary>In order of time.</summary>
    public IReadOnlyList<CashFlow> Flows => flows.AsReadOnly();

    /// <summary>The benefits and the yearly expense of a new contract. The premium and the expenses of the sale are not among them.</summary>
    /// <exception cref="RefusalException">The payments go on for thousands of years, or the basis asks for Woolhouse's approximation.</exception>
    public static ExpectedCashFlows Of(PricedContract contract) => new(CashFlowProjector.Project(contract));

    /// <summary>The benefits and the yearly expense that a contract in force has still to pay. The basis's interest plays no part.</summary>
    /// <exception cref="RefusalException">The terms have no meaning together, or the payments go on for thousands of years.</exception>
    public static ExpectedCashFlows Of(ContractInForce contract, Basis basis) =>
        Of(PricedContract.InForce(contract, basis));

    /// <summary>The cash flows of many contracts together.</summary>
    public static ExpectedCashFlows Sum(IEnumerable<ExpectedCashFlows> contracts) =>
        new(contracts.SelectMany(contract => contract.flows));

    /// <summary>The cash flows of both together.</summary>
    public static ExpectedCashFlows operator +(ExpectedCashFlows left, ExpectedCashFlows right) => Sum([left, right]);

    /// <summary>The cash flows of this many like contracts.</summary>
    public static ExpectedCashFlows operator *(double count, ExpectedCashFlows contract)
    {
        if (!double.IsFinite(count))
            throw new ArgumentOutOfRangeException(nameof(count), count, "count must be a finite number.");
        return new(contract.flows.Select(flow => flow with { Amounts = count * flow.Amounts }));
    }

    /// <summary>The value today of each kind of payment.</summary>
    public CashFlowAmounts PresentValue(Interest interest)
    {
        CashFlowAmounts value = default;
        foreach (CashFlow flow in flows)
            value += interest.Discount(flow.Time) * flow.Amounts;
        return value;
    }

    /// <summary>The totals, not discounted, of each period from the valuation date up to the last payment.</summary>
    /// <param name="frequency">How many periods make a year; not continuous.</param>
    public IReadOnlyList<CashFlowAmounts> ByPeriod(Frequency frequency = Frequency.Annual)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero((int)frequency, nameof(frequency));
        List<CashFlowAmounts> totals = [];
        foreach (CashFlow flow in flows)
        {
            int period = CashFlowSeries.PeriodOf(flow.Time, flow.Timing, (int)frequency);
            while (totals.Count <= period)
                totals.Add(default);
            totals[period] += flow.Amounts;
        }

        return totals;
    }
}
