namespace PricingGrid.Engine;

/// <summary>What became of one row of a valuation.</summary>
/// <param name="Figures">Its figures, if it has no error.</param>
/// <param name="Error">What is wrong with it; empty if nothing is.</param>
internal readonly record struct ValuedRow(Core.ContractValue Figures, string Error)
{
    public bool IsValued => Error.Length == 0;

    public string Status => IsValued ? BookTally.Ok : BookTally.Error;
}

/// <summary>Values the rows of one chunk in turn, for a call or a job. A bad row fails alone.</summary>
internal sealed class ChunkValuer(
    ValuationAssumptions assumptions,
    BookLayout layout,
    long offset,
    CancellationToken cancellation
)
{
    private readonly Core.BookValuation valuation = new(assumptions.Basis, assumptions.Options);

    private readonly Core.LongevityRisk? longevity = assumptions.Longevity is { } simulation
        ? new(simulation, assumptions.Basis) { Cancellation = cancellation, MergesContracts = false }
        : null;

    // The row as each of the calendars reads it.
    private readonly Core.ContractInForce[] readings = new Core.ContractInForce[assumptions.Calendars.Count];

    private long rowNumber = offset;
    private int rowsWithoutStart;

    public ValuedRow Value(BulkQuote row)
    {
        rowNumber++;
        var at = Field.Root();
        for (int i = 0; i < readings.Length && at.FaultCount == 0; i++)
            readings[i] = ContractInForceReader.Read(row, assumptions.Calendars[i].ForRow(at), at);
        double count = at.Optional("count", row.HasCount, row.Count, Core.BookValuation.CountRange) ?? 1;
        if (at.FaultCount > 0 || row.Faults.Count > 0)
        {
            valuation.AddError(row.Group);
            return Failed(row, RowFaults.Joined(RowFaults.Unread(row), at.Faults));
        }

        Core.ContractValue value = valuation.Add(readings, row.Group, count);
        if (value.Refusal is { } refusal)
        {
            Violation fault = Refusals.ToViolation(refusal, row.Contract, at);
            string scenario = value.FailedScenario is { } failed ? $"In the scenario {Text.Quoted(failed.Name)}: " : "";
            return Failed(row, [fault with { Description = scenario + fault.Description }]);
        }

        longevity?.Add(readings[0], count);
        if (ContractInForceReader.MayLackItsStart(row.Contract, readings[0].Annuity))
            rowsWithoutStart++;
        return new ValuedRow(value, Error: "");
    }

    /// <summary>What the chunk comes to, once it has no more rows.</summary>
    public ValuationTally Finish() =>
        new(valuation.Sums) { RowsWithoutStart = rowsWithoutStart, PathValues = longevity?.Sums() };

    private ValuedRow Failed(BulkQuote row, IEnumerable<Violation> faults) =>
        new(Figures: default, layout.Describe(row.Row > 0 ? row.Row : rowNumber, faults));
}
