namespace PricingGrid.Core;

/// <summary>Values one contract in force after another, on a basis and in every scenario.</summary>
internal sealed class ContractValuer(Basis basis, ValuationOptions options)
{
    private readonly SharedProjection[] projections = ScenarioPlan.Of(basis, options);
    private readonly int scenarioCount = options.Scenarios.Count;
    private readonly Column presentValues = new();
    private readonly ResolvedContract resolved = new();
    private readonly CashFlowProjector projector = new();

    // The place of the scenario that a refusal would now be due to.
    private int scenarioAtWork;

    /// <summary>The last contract's figures on the basis itself.</summary>
    public ContractFigures Figures { get; } = new(options);

    /// <summary>What a user should know about the last contract and the rates that its lives have.</summary>
    public List<string> Warnings { get; } = [];

    /// <param name="readings">The contract as each <see cref="ValuationScenario.Reading"/> has it.</param>
    /// <param name="count">How many like it there are.</param>
    public ContractValue Value(ReadOnlySpan<ContractInForce> readings, double count)
    {
        double[] scenarios = scenarioCount == 0 ? [] : new double[scenarioCount];
        Figures.Clear();
        Warnings.Clear();
        try
        {
            foreach (SharedProjection projection in projections)
                Value(readings[projection.Reading], count, projection, scenarios);
        }
        catch (RefusalException refusal)
        {
            return new ContractValue
            {
                Value = double.NaN,
                Refusal = refusal,
                FailedScenario = scenarioAtWork == ScenarioPlan.OwnBasis ? null : options.Scenarios[scenarioAtWork],
            };
        }

        return new ContractValue
        {
            Value = Figures.Value,
            Duration = Figures.Value > 0 ? Figures.Moments[0] / Figures.Value : null,
            Scenarios = scenarios,
        };
    }

    /// <summary>It leaves room for the square of the longest time, and for the sum over a book.</summary>
    private static bool IsComputable(double amount) => Math.Abs(amount) <= ExactSums.Largest / 1e10;

    private static RefusalException TooLarge() =>
        new(
            "basis",
            "On this basis the contract's value is too large to be computed. Look for a slip in the interest or the escalation.",
            RefusalCause.Divergent
        );

    private void Value(ContractInForce contract, double count, SharedProjection projection, Span<double> scenarios)
    {
        scenarioAtWork = projection.Curves[0].First;
        var sold = PricedContract.InForce(contract, projection.Basis, resolved);
        CashFlowHorizon horizon = HorizonFor(sold, projection.Curves, CashFlowHorizon.Of(sold));
        if (projection.Batch is not null)
            horizon = HorizonFor(sold, projection.Batch.MayMoveHorizon, horizon);

        ReadOnlySpan<CashFlowSeries> flows = projector.Project(sold, count, horizon, projection.Kinks);
        CurveScenarios? lastCurve = projection.Batch is null ? projection.Curves[^1] : null;
        foreach (CurveScenarios curve in projection.Curves)
            Discount(flows, curve, isLastCurve: curve == lastCurve, scenarios);
        if (projection.Batch is not null)
            Discount(flows, projection.Batch, scenarios);
        if (projection.Curves[0].First == ScenarioPlan.OwnBasis)
            sold.Contract.AddWarnings(Warnings);
    }

    private CashFlowHorizon HorizonFor(PricedContract sold, CurveScenarios[] curves, CashFlowHorizon horizon)
    {
        foreach (CurveScenarios curve in curves)
        {
            scenarioAtWork = curve.First;
            ContractRules.CheckInterest(sold.Benefits, curve.Interest);
            if (curve.NegativeInterest is not { } negative)
                continue;

            scenarioAtWork = curve.Lowest;
            horizon = horizon.OrLater(CashFlowHorizon.Of(sold, negative));
        }

        return horizon;
    }

    private void Discount(
        ReadOnlySpan<CashFlowSeries> flows,
        CurveScenarios curve,
        bool isLastCurve,
        Span<double> scenarios
    )
    {
        bool isOwnBasis = curve.First == ScenarioPlan.OwnBasis;
        curve.ShiftedValues?.Begin(LastTimeOf(flows));
        double value = 0;
        foreach (CashFlowSeries series in flows)
        {
            if (isOwnBasis)
                Figures.AddCashFlows(series);

            // Writing over amounts that are no longer needed keeps a contract within the processor's first cache.
            Span<Lanes> discounted = isLastCurve ? series.Amounts : presentValues.Resize(series.Amounts.Length);
            PresentValueSums sums = curve.Factors.Discount(series, discounted);
            value += sums.Value;
            curve.ShiftedValues?.Add(series, discounted);
            if (isOwnBasis)
                Figures.AddValues(series, discounted, sums);
        }

        scenarioAtWork = curve.First;
        if (!IsComputable(value))
            throw TooLarge();
        foreach (int place in curve.Unshifted)
            scenarios[place] = value;
        if (curve.ShiftedValues is null)
            return;

        scenarioAtWork = curve.Lowest;
        if (!IsComputable(curve.ShiftedValues.SumOfNodeValues()))
            throw TooLarge();

        ReadOnlySpan<double> shifted = curve.ShiftedValues.End();
        foreach (Range places in curve.Shifted)
        {
            Span<double> run = scenarios[places];
            shifted[..run.Length].CopyTo(run);
            shifted = shifted[run.Length..];
        }
    }

    private void Discount(ReadOnlySpan<CashFlowSeries> flows, CurveBatch batch, Span<double> scenarios)
    {
        if (!batch.TryReach(LastTimeOf(flows)))
        {
            foreach (CurveScenarios curve in batch.Curves)
                Discount(flows, curve, isLastCurve: false, scenarios);
            return;
        }

        ReadOnlySpan<double> values = batch.Values(flows);
        foreach ((int curve, int place) in batch.Places)
        {
            scenarioAtWork = place;
            scenarios[place] = IsComputable(values[curve]) ? values[curve] : throw TooLarge();
        }
    }

    private static double LastTimeOf(ReadOnlySpan<CashFlowSeries> flows)
    {
        double last = 0;
        foreach (CashFlowSeries series in flows)
            last = Math.Max(last, series.LastTime);
        return last;
    }
}
