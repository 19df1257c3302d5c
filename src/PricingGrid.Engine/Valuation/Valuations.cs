namespace PricingGrid.Engine;

/// <summary>A valuation that is answered at once.</summary>
internal sealed class Valuations(BasisReader bases)
{
    private const int MaxContracts = 10_000;

    // Each row has a named value in every scenario.
    private const int MaxScenarioValues = 1_000_000;

    private const int MaxWarnings = 100;
    private const string SubmitAJob = "Submit the same request as a job, {\"valuation\": ...}, to /v1/jobs.";

    public async Task<ValuationResponse> ValuationAsync(ValuationRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        CheckSize(request, at);
        ValuationPlan plan = await ValuationPlan.ReadAsync(request, bases, at, cancellation);
        LongevityLimits.CheckCall(request);
        var groups = new GroupLimit(request.CashFlowFrequency, "contracts");
        foreach (BulkQuote contract in request.Contracts)
            groups.Check(contract);
        return await plan.RunAllAsync(cancellation);
    }

    private static void CheckSize(ValuationRequest request, Field at)
    {
        int contracts = request.Contracts.Count;
        if (request.File is not null)
            at["file"].Refuse($"A call takes only contracts. {SubmitAJob}");
        else if (contracts == 0)
            at["contracts"].Refuse("A valuation needs at least one contract.");
        else if (contracts > MaxContracts)
            at["contracts"].Refuse($"It has {contracts:N0} contracts; a call may have {MaxContracts:N0}. {SubmitAJob}");
        else if ((long)contracts * request.Scenarios.Count > MaxScenarioValues)
            at["scenarios"]
                .Refuse(
                    $"In a call, the contracts times the scenarios may come to {MaxScenarioValues:N0}. {SubmitAJob}"
                );

        if (request.Warnings.Count > MaxWarnings)
            at["warnings"].Refuse($"There may be at most {MaxWarnings}.");
    }
}
