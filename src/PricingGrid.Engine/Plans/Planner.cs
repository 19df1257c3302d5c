namespace PricingGrid.Engine;

/// <summary>How large a job may be.</summary>
internal sealed record JobLimits(long MaxCells, long MaxQuotes = 10_000_000);

/// <summary>The one place that knows every kind of job.</summary>
internal sealed class Planner(BasisReader bases, JobLimits limits)
{
    private const int MaxLabelLength = 200;

    /// <summary>Checks a new job, and throws a <see cref="BadRequestException"/> if it cannot be run.</summary>
    public async Task<JobPlan> AdmitAsync(SubmitJobRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        CheckLabel(request.RequestId, at["requestId"]);
        CheckLabel(request.Name, at["name"]);
        return await ReadAsync(request, limits, at, cancellation);
    }

    /// <summary>The plan of a job that was admitted earlier, perhaps under other limits.</summary>
    public Task<JobPlan> LoadAsync(SubmitJobRequest request, CancellationToken cancellation) =>
        ReadAsync(request, new JobLimits(long.MaxValue), Field.Root(), cancellation);

    /// <summary>Whether <see cref="Complete"/> needs the stored input of a block's chunk.</summary>
    public static bool CompletesFromInput(SubmitJobRequest request) => request.Valuation is not null;

    /// <summary>Adds to a stored block the columns that follow from what was submitted, and takes off what only the summary reads.</summary>
    public static ResultBlock Complete(SubmitJobRequest request, ResultBlock stored, byte[]? input = null) =>
        request switch
        {
            { Sweep: { } sweep } => SweepGrid.AddAxes(sweep, stored),
            { Valuation: { } valuation } => ValuationPlan.Complete(valuation, stored, input!),
            _ => stored,
        };

    private static void CheckLabel(string label, Field at)
    {
        if (label.Length > MaxLabelLength || label.Any(char.IsControl))
            at.Refuse($"It may have at most {MaxLabelLength} characters, and no control characters.");
    }

    private async Task<JobPlan> ReadAsync(
        SubmitJobRequest request,
        JobLimits most,
        Field at,
        CancellationToken cancellation
    ) =>
        request switch
        {
            { Sweep: { } sweep } => await SweepReader.ReadAsync(sweep, bases, most.MaxCells, at["sweep"], cancellation),
            { Bulk: { } bulk } => await BulkPlan.ReadAsync(bulk, bases, at["bulk"], cancellation),
            { RateSheet: { } sheet } => await RateSheetPlan.ReadAsync(sheet, bases, at["rateSheet"], cancellation),
            { Valuation: { } valuation } => await ValuationPlan.ReadAsync(
                valuation,
                bases,
                at["valuation"],
                cancellation
            ),
            { Pool: { } pool } => await PoolPlan.ReadAsync(pool, bases, most.MaxCells, at["pool"], cancellation),
            { VariableAnnuity: { } annuity } => await GuaranteePlan.ReadAsync(
                annuity,
                bases,
                at["variableAnnuity"],
                cancellation
            ),
            _ => throw new BadRequestException(
                "sweep",
                $"A job needs its work, one of: {string.Join(", ", SubmitJobRequest.Descriptor.Oneofs[0].Fields.Select(kind => kind.JsonName))}."
            ),
        };
}
