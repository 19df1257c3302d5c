namespace PricingGrid.Engine;

/// <summary>Maps the core's figures of a valuation to the messages of an answer.</summary>
internal static class ValuationMessages
{
    public static ValuationRow Row(string id, ValuedRow row, IReadOnlyList<Core.ValuationScenario> scenarios)
    {
        var message = new ValuationRow
        {
            Id = id,
            Status = row.Status,
            Error = row.Error,
        };
        if (!row.IsValued)
            return message;

        message.Value = row.Figures.Value;
        row.Figures.Duration.SetIfPresent(value => message.Duration = value);
        foreach ((Core.ValuationScenario scenario, double value) in scenarios.Zip(row.Figures.ScenarioValues))
            message.Scenarios.Add(ToMessage(new Core.ScenarioValue(scenario.Name, value, value - message.Value)));
        return message;
    }

    public static ValuationTotals Totals(Core.ValuationTotals totals)
    {
        var message = new ValuationTotals
        {
            Name = totals.Name,
            Contracts = totals.Contracts,
            Errors = totals.Errors,
            Income = totals.Income,
            Value = totals.Value,
            IncomeValue = totals.ValueByKind.Income,
            DeathBenefitValue = totals.ValueByKind.DeathBenefit,
            ExpenseValue = totals.ValueByKind.Expenses,
            KeyRates = { totals.KeyRates.Select(key => new KeyRate { Years = key.Years, Duration = key.Duration }) },
            CashFlows = { totals.CashFlows.Select(ToMessage) },
            Scenarios = { totals.Scenarios.Select(ToMessage) },
        };
        totals.Duration.SetIfPresent(value => message.Duration = value);
        totals.Convexity.SetIfPresent(value => message.Convexity = value);
        return message;
    }

    private static PeriodCashFlow ToMessage(Core.CashFlowAmounts amounts) =>
        new()
        {
            Income = amounts.Income,
            DeathBenefit = amounts.DeathBenefit,
            Expenses = amounts.Expenses,
        };

    private static ScenarioValue ToMessage(Core.ScenarioValue scenario) =>
        new()
        {
            Name = scenario.Name,
            Value = scenario.Value,
            Change = scenario.Change,
        };
}
