using GuaranteeLimits = PricingGrid.Core.GuaranteeLimits;

namespace PricingGrid.Engine;

/// <summary>The guarantees of variable annuities and the annuity option, each in a single call.</summary>
/// <param name="bases">Reads their bases.</param>
/// <param name="maxExpectedSeconds">A simulation that would take longer on an idle core is refused at once.</param>
/// <param name="maxRunningSeconds">One that is still running after this long, as on a busy machine, is stopped and refused.</param>
internal sealed class Guarantees(BasisReader bases, double maxExpectedSeconds = 30, double maxRunningSeconds = 60)
{
    // A simulation longer than this must not hold one of the threads that answer quotes.
    private const double MaxInlineSeconds = 0.01;

    private const string SubmitAsJob =
        "Ask for fewer, or submit the request as a job: POST /v1/jobs with it as variableAnnuity.";

    public async Task<VariableAnnuityResponse> VariableAnnuityAsync(
        VariableAnnuityRequest request,
        CancellationToken cancellation
    )
    {
        GuaranteePlan plan = await GuaranteePlan.ReadAsync(request, bases, Field.Root(), cancellation);
        if (plan.Seconds > maxExpectedSeconds)
            throw new BadRequestException(
                "paths",
                $"They are about {Math.Ceiling(plan.Seconds)} seconds of work, and a single call may take {maxExpectedSeconds}. {SubmitAsJob}"
            );
        if (plan.Seconds < MaxInlineSeconds)
            return plan.Value(cancellation);

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(maxRunningSeconds));
        try
        {
            return await Task.Factory.StartNew(
                () => plan.Value(deadline.Token),
                deadline.Token,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new BadRequestException(
                "paths",
                $"They were still being simulated after {maxRunningSeconds} seconds, when a single call is stopped. {SubmitAsJob}"
            );
        }
    }

    public async Task<AnnuityOptionResponse> AnnuityOptionAsync(
        AnnuityOptionRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        var option = new Core.AnnuityOption(
            ContractReader.ReadLife(request.Policyholder, calendar, at, "policyholder"),
            at.Required("termYears", request.HasTermYears, request.TermYears, Limits.Years),
            at.Required("annuityRate", request.HasAnnuityRate, request.AnnuityRate, GuaranteeLimits.PayoutRate)
        )
        {
            Amount = at.Required("amount", request.HasAmount, request.Amount, Limits.Amount),
        };
        Core.HullWhite? rates = at.Required("rates", request.Rates) is { } given ? ReadRates(given, at["rates"]) : null;
        at.ThrowIfWrong();
        try
        {
            Core.AnnuityOptionValuation valuation = option.Value(basis, rates!);
            return new AnnuityOptionResponse
            {
                Value = valuation.Value,
                IntrinsicValue = valuation.IntrinsicValue,
                Warnings = { valuation.Warnings },
            };
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, request.Policyholder, "policyholder", at);
        }
    }

    private static Core.HullWhite ReadRates(HullWhite rates, Field at) =>
        new(
            at.Required("meanReversion", rates.HasMeanReversion, rates.MeanReversion, GuaranteeLimits.MeanReversion),
            at.Required("volatility", rates.HasVolatility, rates.Volatility, GuaranteeLimits.RateVolatility)
        );
}
