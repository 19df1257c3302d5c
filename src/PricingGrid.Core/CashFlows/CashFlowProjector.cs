using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Works out what a contract's <see cref="Benefits"/> are expected to pay, with no interest. It is scratch space,
/// so a projection is good until the next one.
/// </summary>
internal sealed class CashFlowProjector
{
    private readonly List<CashFlowSeries> series = [];
    private readonly DueDateFlows dueDates = new();
    private readonly SurvivalColumns yearlySurvival = new();
    private readonly CashFlowSeries expenses = new(CashFlowKind.Expenses);

    private SteadyFlows Steady => field ??= new();

    /// <summary>Lists every payment that is not 0.</summary>
    public static List<CashFlow> Project(PricedContract contract)
    {
        if (contract.Contract.UsesWoolhouse)
            throw Woolhouse.Refusal("gives values and not cash flows");

        using Workspace workspace = Workspace.Borrow();
        List<CashFlow> flows = [];
        foreach (CashFlowSeries each in workspace.Projector.Project(contract, count: 1, CashFlowHorizon.Of(contract)))
        {
            ReadOnlySpan<double> times = each.Times.AsValues();
            ReadOnlySpan<double> amounts = each.Amounts.AsValues();
            for (int i = 0; i < amounts.Length; i++)
            {
                if (amounts[i] != 0)
                    flows.Add(new CashFlow(times[i], each.Timing, AmountsOf(each.Kind, amounts[i])));
            }
        }

        return flows;
    }

    /// <param name="contract">The contract.</param>
    /// <param name="count">How many like it there are.</param>
    /// <param name="horizon">How far to go.</param>
    /// <param name="kinks">Rising times, beside those of the contract's own basis, at which the weight that a steady flow will be given is not smooth.</param>
    public ReadOnlySpan<CashFlowSeries> Project(
        PricedContract contract,
        double count,
        CashFlowHorizon horizon,
        ReadOnlySpan<double> kinks = default
    )
    {
        series.Clear();
        if (contract.Schedule.PerYear > 0)
            dueDates.Project(contract, count, horizon.LastBenefit, series);
        if (!contract.Benefits.IsPeriodic)
            Steady.Project(contract, count, horizon.LastBenefit, kinks, series);
        if (CashFlowHorizon.HasExpenses(contract))
            AddExpenses(contract, count, horizon.LastDeath);
        return CollectionsMarshal.AsSpan(series);
    }

    private static CashFlowAmounts AmountsOf(CashFlowKind kind, double amount) =>
        kind switch
        {
            CashFlowKind.Income => new(amount, DeathBenefit: 0, Expenses: 0),
            CashFlowKind.DeathBenefit => new(Income: 0, amount, Expenses: 0),
            _ => new(Income: 0, DeathBenefit: 0, amount),
        };

    private void AddExpenses(PricedContract contract, double count, double lastDeath)
    {
        Span<Lanes> amounts = expenses.Reset(
            Column.VectorsFor((int)lastDeath + 1),
            Timing.Advance,
            perYear: 1,
            phase: 0
        );
        yearlySurvival.Take(contract.Contract, expenses);
        ReadOnlySpan<Lanes> alive = yearlySurvival.Anyone().Vectors;
        double perYear = count * contract.Basis.Expenses.PerYear;
        for (int i = 0; i < amounts.Length; i++)
            amounts[i] = perYear * alive[i];
        series.Add(expenses);
    }
}
