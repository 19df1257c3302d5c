using GuaranteeLimits = PricingGrid.Core.GuaranteeLimits;

namespace PricingGrid.Engine;

/// <summary>The guarantees of variable annuities and the annuity option, each in a single call.</summary>
/// <param name="bases">Reads their bases.</param>
/// <param name="mostSeconds">A simulation that is expected to take longer is refused.</param>
internal sealed class Guarantees(BasisReader bases, double mostSeconds = 30)
{
    public async Task<VariableAnnuityResponse> VariableAnnuityAsync(
        VariableAnnuityRequest request,
        CancellationToken cancellation
    )
    {
        GuaranteePlan plan = await GuaranteePlan.ReadAsync(request, bases, Field.Root(), cancellation);
        if (plan.Seconds > mostSeconds)
        {
            throw new BadRequestException(
                "paths",
                $"They are about {Math.Ceiling(plan.Seconds)} seconds of work, and a single call may take {mostSeconds}. "
                    + "Ask for fewer, or submit the request as a job: POST /v1/jobs with it as variableAnnuity."
            );
        }

        // A long simulation must not hold one of the threads that answer quotes.
        return plan.Seconds < 0.01
            ? plan.Value(cancellation)
            : await Task.Factory.StartNew(
                () => plan.Value(cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
    }

    public async Task<AnnuityOptionResponse> AnnuityOptionAsync(
        AnnuityOptionRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        (Core.Basis basis, Calendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        var option = new Core.AnnuityOption(
            ContractReader.ReadLife(request.Policyholder, calendar, at, "policyholder"),
            at.Required("termYears", request.HasTermYears, request.TermYears, Limits.Years),
            at.Required("annuityRate", request.HasAnnuityRate, request.AnnuityRate, GuaranteeLimits.PayoutRate)
        );
        double amount = at.Required("amount", request.HasAmount, request.Amount, Limits.Amount);
        Core.HullWhite rates = at.Required("rates", request.Rates) is { } given
            ? ReadRates(given, at["rates"])
            : new(0, 0);
        at.ThrowIfWrong();
        try
        {
            (double value, double intrinsic) = option.Value(basis, rates);
            return new AnnuityOptionResponse
            {
                Value = amount * value,
                IntrinsicValue = amount * intrinsic,
                Warnings = { GuaranteeBasis.Warnings(option.Policyholder, basis) },
            };
        }
        catch (RefusalException refusal)
        {
            throw GuaranteeBasis.Refused(refusal, request.Policyholder, at);
        }
    }

    private static Core.HullWhite ReadRates(HullWhite rates, Field at) =>
        new(
            at.Required("meanReversion", rates.HasMeanReversion, rates.MeanReversion, GuaranteeLimits.MeanReversion),
            at.Required("volatility", rates.HasVolatility, rates.Volatility, GuaranteeLimits.RateVolatility)
        );
}
