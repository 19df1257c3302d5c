using GuaranteeLimits = PricingGrid.Core.GuaranteeLimits;

namespace PricingGrid.Engine;

/// <summary>Checks a variable annuity request and maps it to the core's types.</summary>
internal static class VariableAnnuityReader
{
    public static Core.VariableAnnuity ReadContract(
        VariableAnnuityRequest request,
        ValuationCalendar calendar,
        Field at
    )
    {
        VariableAnnuityFund fund = at.Required("fund", request.Fund) ?? new() { Volatility = 0 };
        var contract = new Core.VariableAnnuity(
            request.Policyholder is null
                ? null
                : ContractReader.ReadLife(request.Policyholder, calendar, at, "policyholder"),
            at["fund"].Required("volatility", fund.HasVolatility, fund.Volatility, GuaranteeLimits.FundVolatility),
            at["fund"].Number("fee", fund.Fee, GuaranteeLimits.Fee)
        )
        {
            TermYears = at.Optional("termYears", request.HasTermYears, request.TermYears, Limits.PositiveYears),
            Accumulation = ReadAmount(request.Accumulation, at["accumulation"]),
            Death = ReadAmount(request.Death, at["death"]),
            Surrender = ReadAmount(request.Surrender, at["surrender"]),
            Income = request.Income is { } income ? ReadIncome(income, at["income"]) : null,
            Withdrawal = request.Withdrawal is { } withdrawal ? ReadWithdrawal(withdrawal, at["withdrawal"]) : null,
            Lapse = request.Lapse is { } lapse ? ReadLapse(lapse, at["lapse"]) : null,
            Contributions = ListReader.Contributions(request.Contributions, at["contributions"]),
            Premium = at.Required("premium", request.HasPremium, request.Premium, Limits.Amount),
        };
        at.RefuseAll(Core.VariableAnnuityRules.Refusals(contract));
        return contract;
    }

    public static Core.VariableAnnuityOptions ReadOptions(VariableAnnuityRequest request, Field at)
    {
        var options = new Core.VariableAnnuityOptions { Seed = request.Seed, SolveFee = request.SolveFee };
        if (!request.HasPaths)
            return options;
        if (GuaranteeLimits.Paths.Holds(request.Paths))
            return options with { Paths = request.Paths };

        at["paths"]
            .Refuse(
                $"{request.Paths} is not allowed; it must be {GuaranteeLimits.Paths}, and a long simulation must be a job (POST /v1/jobs)."
            );
        return options;
    }

    private static Core.GuaranteedAmount? ReadAmount(GuaranteedAmount? amount, Field at)
    {
        if (amount is null)
            return null;
        return new Core.GuaranteedAmount
        {
            RollUp = at.Number("rollUp", amount.RollUp, GuaranteeLimits.RollUp),
            RatchetYears = at.Optional(
                "ratchetYears",
                amount.HasRatchetYears,
                amount.RatchetYears,
                GuaranteeLimits.LockInYears
            ),
            ResetYears = at.Optional(
                "resetYears",
                amount.HasResetYears,
                amount.ResetYears,
                GuaranteeLimits.LockInYears
            ),
        };
    }

    private static Core.IncomeRider ReadIncome(IncomeRider income, Field at) =>
        new()
        {
            Amount = ReadAmount(income.Amount, at["amount"]),
            AnnuityRate = at.Optional(
                "annuityRate",
                income.HasAnnuityRate,
                income.AnnuityRate,
                GuaranteeLimits.PayoutRate
            ),
        };

    private static Core.WithdrawalRider ReadWithdrawal(WithdrawalRider withdrawal, Field at) =>
        new(at.Required("rate", withdrawal.HasRate, withdrawal.Rate, GuaranteeLimits.PayoutRate))
        {
            Frequency = ContractReader.ReadFrequency(withdrawal.Frequency, byDefault: Core.Frequency.Annual, at),
            LaterRates =
                withdrawal.LaterRates.Count == 0
                    ? []
                    : ListReader.YearlyRates(
                        withdrawal.LaterRates,
                        Limits.Share,
                        GuaranteeLimits.MaxYearlyRates,
                        at["laterRates"]
                    ),
            Years = at.Optional("years", withdrawal.HasYears, withdrawal.Years, Limits.PositiveYears),
            DeferralYears = at.Number("deferralYears", withdrawal.DeferralYears, Limits.Years),
            RollUp = at.Number("rollUp", withdrawal.RollUp, GuaranteeLimits.RollUp),
            StepUp = withdrawal.StepUp,
            StepUpYears = (int?)
                at.Optional(
                    "stepUpYears",
                    withdrawal.HasStepUpYears,
                    withdrawal.StepUpYears,
                    GuaranteeLimits.StepUpYears
                ),
        };

    private static Core.Lapse ReadLapse(Lapse lapse, Field at) =>
        new(ListReader.YearlyRates(lapse.Rates, Limits.Share, GuaranteeLimits.MaxYearlyRates, at["rates"]))
        {
            Charge = at.Number("charge", lapse.Charge, Limits.Share),
        };
}
