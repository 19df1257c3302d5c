using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>The running sums of a book or of a part of it, by group. Parts can be stored, and added in any order.</summary>
internal sealed class BookSums
{
    // Some warnings name a life's age, so a book could have one for each contract.
    private const int MaxWarnings = 5;

    // Payments after the last period that is listed are worth a warning if they come to this part of the contract's value.
    private const double NoticeableShare = 1e-9;

    private readonly Dictionary<string, GroupSums> groups = [];

    // The first in ordinal order, so that they do not depend on the order of the contracts.
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    private int contracts;
    private int contractsWithUnlistedFlows;

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static BookSums Read(BinaryReader reader)
    {
        var sums = new BookSums { contractsWithUnlistedFlows = reader.ReadInt32() };
        for (int count = reader.ReadInt32(); count > 0; count--)
            sums.warnings.Add(reader.ReadString());
        for (int count = reader.ReadInt32(); count > 0; count--)
            sums.Of(reader.ReadString()).Add(GroupSums.Read(reader));
        sums.contracts = sums.groups.Values.Sum(group => group.Contracts);
        return sums;
    }

    /// <summary>Jobs store this form, so it must stay readable.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(contractsWithUnlistedFlows);
        writer.Write(warnings.Count);
        foreach (string warning in warnings)
            writer.Write(warning);
        writer.Write(groups.Count);
        foreach ((string name, GroupSums group) in groups)
        {
            writer.Write(name);
            group.Write(writer);
        }
    }

    public GroupSums Of(string group) => CollectionsMarshal.GetValueRefOrAddDefault(groups, group, out _) ??= new();

    public void Add(string group, ContractFigures figures, double income, ReadOnlySpan<double> scenarios)
    {
        CountContracts(1);
        Of(group).Add(figures, income, scenarios);

        double unlisted = 0;
        foreach (PeriodTotals flows in figures.CashFlows)
            unlisted += flows.Unlisted;
        if (unlisted > NoticeableShare * figures.Value)
            contractsWithUnlistedFlows++;
    }

    public void Add(BookSums other)
    {
        CountContracts(other.contracts);
        contractsWithUnlistedFlows += other.contractsWithUnlistedFlows;
        AddWarnings([.. other.warnings]);
        foreach ((string name, GroupSums group) in other.groups)
            Of(name).Add(group);
    }

    public void AddWarnings(ReadOnlySpan<string> added)
    {
        foreach (string warning in added)
        {
            if (warnings.Add(warning) && warnings.Count > MaxWarnings)
                warnings.Remove(warnings.Max!);
        }
    }

    public ValuationTotals Total(ValuationOptions options)
    {
        var total = new GroupSums();
        foreach (GroupSums group in groups.Values)
            total.Add(group);
        return total.ToTotals(name: "", options);
    }

    public ValuationTotals[] Groups(ValuationOptions options) =>
        groups.Keys.All(name => name.Length == 0)
            ? []
            : [.. groups.Keys.Order(StringComparer.Ordinal).Select(name => groups[name].ToTotals(name, options))];

    public IEnumerable<string> Warnings()
    {
        foreach (string warning in warnings)
            yield return $"For some contracts: {warning}";
        if (contractsWithUnlistedFlows > 0)
            yield return $"The cash flows are listed for {PeriodTotals.MaxPeriods:N0} periods, and {contractsWithUnlistedFlows:N0} of the contracts may pay after that. The values include those later payments.";
    }

    private void CountContracts(int added)
    {
        if (contracts + added > ExactSums.MaxLists)
            throw new InvalidOperationException($"A book may have {ExactSums.MaxLists:N0} contracts.");
        contracts += added;
    }
}
