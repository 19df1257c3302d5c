namespace PricingGrid.Core;

/// <summary>The running sums of one group of a book. They come to the same digits in any order.</summary>
internal sealed class GroupSums
{
    // The values, the moments, the scenarios, and then the cash flows of each kind.
    private const int ListCount = 6;

    private readonly ExactSums[] lists = [.. Enumerable.Range(0, ListCount).Select(_ => new ExactSums())];

    public int Contracts { get; private set; }

    public int Errors { get; set; }

    private ExactSums Values => lists[0];

    private ExactSums Moments => lists[1];

    private ExactSums Scenarios => lists[2];

    public static GroupSums Read(BinaryReader reader)
    {
        var sums = new GroupSums { Contracts = reader.ReadInt32(), Errors = reader.ReadInt32() };
        for (int i = 0; i < ListCount; i++)
            sums.lists[i] = ExactSums.Read(reader);
        return sums;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Contracts);
        writer.Write(Errors);
        foreach (ExactSums list in lists)
            list.Write(writer);
    }

    public void Add(ContractFigures figures, double income, ReadOnlySpan<double> scenarios)
    {
        Contracts++;
        ReadOnlySpan<double> byKind = figures.ValueByKind;
        Values.Add([figures.Value, byKind[0], byKind[1], byKind[2], income, 0, 0, 0]);
        Moments.Add(figures.Moments);
        if (scenarios.Length > 0)
            Scenarios.Add(scenarios);
        foreach (PeriodTotals flows in figures.CashFlows)
            CashFlows(flows.Kind).Add(flows.Totals);
    }

    public void Add(GroupSums other)
    {
        Contracts += other.Contracts;
        Errors += other.Errors;
        for (int i = 0; i < ListCount; i++)
            lists[i].Add(other.lists[i]);
    }

    public ValuationTotals ToTotals(string name, ValuationOptions options)
    {
        double[] values = Values.ToArray(5);
        double value = values[0];
        double[] moments = Moments.ToArray(ContractFigures.FirstKeyRate + options.KeyYears.Count);
        double[] scenarios = Scenarios.ToArray(options.Scenarios.Count);
        KeyRate KeyRateAt(double years, int key) => new(years, moments[ContractFigures.FirstKeyRate + key] / value);
        ScenarioValue ValueIn(ValuationScenario scenario, int i) =>
            new(scenario.Name, scenarios[i], scenarios[i] - value);

        return new ValuationTotals
        {
            Name = name,
            Contracts = Contracts,
            Errors = Errors,
            Value = value,
            ValueByKind = new CashFlowAmounts(values[1], values[2], values[3]),
            Income = values[4],
            Duration = value > 0 ? moments[0] / value : null,
            Convexity = value > 0 ? moments[1] / value : null,
            KeyRates = value > 0 ? [.. options.KeyYears.Select(KeyRateAt)] : [],
            CashFlows = CashFlowsToLastPayment(),
            Scenarios = [.. options.Scenarios.Select(ValueIn)],
        };
    }

    private ExactSums CashFlows(CashFlowKind kind) => lists[3 + (int)kind];

    private CashFlowAmounts[] CashFlowsToLastPayment()
    {
        int periods = Enum.GetValues<CashFlowKind>().Max(kind => CashFlows(kind).Length);
        double[] income = CashFlows(CashFlowKind.Income).ToArray(periods);
        double[] deathBenefit = CashFlows(CashFlowKind.DeathBenefit).ToArray(periods);
        double[] expenses = CashFlows(CashFlowKind.Expenses).ToArray(periods);

        // Rounding can leave a chance a hair below 0 where a table ends.
        CashFlowAmounts InPeriod(int i) =>
            new(Math.Max(0, income[i]), Math.Max(0, deathBenefit[i]), Math.Max(0, expenses[i]));
        while (periods > 0 && InPeriod(periods - 1).Total == 0)
            periods--;
        return [.. Enumerable.Range(0, periods).Select(InPeriod)];
    }
}
