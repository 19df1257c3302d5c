namespace PricingGrid.Engine;

/// <summary>Checks a sweep, so that what can be refused at once is not left for a worker to find.</summary>
internal static class SweepReader
{
    // A fault in a longer axis shows among its first values or at its end.
    private const int ValuesTried = 5000;

    public static async Task<SweepPlan> ReadAsync(
        Sweep sweep,
        BasisReader bases,
        long maxCells,
        Field at,
        CancellationToken cancellation
    )
    {
        Axis[] axes = [.. sweep.Axes];
        Measure[] measures = MeasureColumns.Read(sweep.Measures, at["measures"]);
        bool areAxesGood = CheckAxes(axes, maxCells, at["axes"]);
        QuoteRequest? quote = at.Required("quote", sweep.Quote)?.Clone();
        if (quote is null || !areAxesGood)
            at.ThrowIfWrong();

        foreach (Axis axis in axes)
            Parameters.Write(axis.Parameter, axis.ValueAt(0), quote!.Contract, quote.Basis);
        Policy policy = await Policy.ReadAsync(quote!, bases, at["quote"], cancellation);
        MeasureColumns.CheckApply(measures, quote!.Basis, at["measures"]);
        var scenario = new Scenario(policy.Annuity, policy.Basis);
        foreach ((int i, Axis axis) in axes.Index())
        {
            Field parameter = at["axes"][i]["parameter"];
            Parameters.CheckApplies(axis.Parameter, scenario, parameter);
            if (axis.Parameter == Parameter.DeferralYears && quote!.Contract.Payments is { StartDate.Length: > 0 })
                parameter.Refuse("PARAMETER_DEFERRAL_YEARS needs a contract without a startDate.");
        }
        at.ThrowIfWrong();

        Scenario first = axes.Aggregate(scenario, (now, axis) => now.With(axis.Parameter.ToCore(), axis.ValueAt(0)));
        try
        {
            Pricer.Check(first.Annuity, first.Basis);
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, quote!.Contract, at["quote"]);
        }

        string[] warnings = [.. axes.SelectMany((axis, i) => TryValues(axis, first, at["axes"][i])).Distinct().Take(5)];
        at.ThrowIfWrong();
        return new SweepPlan(policy, axes, measures, warnings);
    }

    private static bool CheckAxes(Axis[] axes, long maxCells, Field at)
    {
        int faults = at.FaultCount;
        if (axes.Length == 0)
            at.Refuse("A sweep needs at least one axis.");
        Parameters.Check([.. axes.Select(axis => axis.Parameter)], i => at[i]["parameter"]);
        if (at.FaultCount > faults)
            return false;

        foreach ((int i, Axis axis) in axes.Index())
            CheckValues(axis, at[i]);
        double cells = axes.Aggregate(1.0, (product, axis) => product * axis.Length());
        if (at.FaultCount == faults && cells > maxCells)
            at.Refuse($"They make {cells:N0} cells; one job may have {maxCells:N0}.");
        return at.FaultCount == faults;
    }

    private static void CheckValues(Axis axis, Field at)
    {
        AcceptedRange range = Scenario.RangeOf(axis.Parameter.ToCore());
        bool isRange = axis.HasFrom || axis.HasTo || axis.HasCount;
        if (isRange == axis.Values.Count > 0)
        {
            at.Refuse("An axis needs either from, to and count, or values.");
        }
        else if (isRange)
        {
            double from = at.Required("from", axis.HasFrom, axis.From, range),
                to = at.Required("to", axis.HasTo, axis.To, range);
            if (axis.Count < (from == to ? 1 : 2))
                at["count"].Refuse("It must be at least 2, since both ends are included; or 1 if they are equal.");
        }
        else if (axis.Values.Index().FirstOrDefault(each => !range.Holds(each.Item), (-1, 0)) is (>= 0, _) wrong)
        {
            at["values"][wrong.Index].Number(wrong.Item, range);
        }
    }

    /// <summary>Notes the first value that makes a contract with no meaning, and returns the values' warnings.</summary>
    private static List<string> TryValues(Axis axis, Scenario first, Field at)
    {
        List<string> warnings = [];
        int tried = axis.Parameter is Parameter.RateShift or Parameter.Spread
            ? 1
            : Math.Min(ValuesTried, axis.Length());
        foreach (double value in Enumerable.Range(0, tried).Append(axis.Length() - 1).Select(axis.ValueAt))
        {
            try
            {
                (Core.Annuity annuity, Core.Basis basis) = first.With(axis.Parameter.ToCore(), value);
                warnings.AddRange(Pricer.Warnings(annuity, basis));
            }
            catch (RefusalException refusal)
            {
                at.Refuse($"At {value}, {refusal.Field} is refused: {refusal.Message}");
                break;
            }
        }

        return warnings;
    }
}
