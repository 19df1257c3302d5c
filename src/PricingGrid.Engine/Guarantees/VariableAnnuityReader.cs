using GuaranteeLimits = PricingGrid.Core.GuaranteeLimits;

namespace PricingGrid.Engine;

/// <summary>Checks a variable annuity's contract and maps it to the core's.</summary>
internal static class VariableAnnuityReader
{
    public static Core.VariableAnnuity Read(VariableAnnuityRequest request, Calendar calendar, Field at)
    {
        CheckRiders(request, at);
        VariableAnnuityFund? fund = at.Required("fund", request.Fund);
        return new Core.VariableAnnuity(
            request.Policyholder is null
                ? null
                : ContractReader.ReadLife(request.Policyholder, calendar, at, "policyholder"),
            fund is null
                ? 0
                : at["fund"]
                    .Required("volatility", fund.HasVolatility, fund.Volatility, GuaranteeLimits.FundVolatility),
            at["fund"].Number("fee", fund?.Fee ?? 0, GuaranteeLimits.Fee)
        )
        {
            TermYears = request.Withdrawal is null
                ? at.Required("termYears", request.HasTermYears, request.TermYears, Limits.PositiveYears)
                : 0,
            Accumulation = ReadAmount(request.Accumulation, at["accumulation"]),
            Death = ReadAmount(request.Death, at["death"]),
            Income = request.Income is { } income ? ReadIncome(income, at["income"]) : null,
            Withdrawal = request.Withdrawal is { } withdrawal ? ReadWithdrawal(withdrawal, at["withdrawal"]) : null,
        };
    }

    private static void CheckRiders(VariableAnnuityRequest request, Field at)
    {
        (string Name, object? Rider)[] ofTerm =
        [
            ("accumulation", request.Accumulation),
            ("death", request.Death),
            ("income", request.Income),
        ];
        string[] given = [.. ofTerm.Where(each => each.Rider is not null).Select(each => each.Name)];
        if (request.Withdrawal is not null)
        {
            foreach (string rider in given)
                at[rider].Refuse("It cannot be combined with withdrawal, which stands alone.");
            if (request.HasTermYears)
                at["termYears"].Refuse("It cannot be combined with withdrawal, whose length is its own years.");
        }
        else if (given.Length == 0)
        {
            at.Refuse(
                "A variable annuity needs a rider: withdrawal, or termYears with any of accumulation, death and income."
            );
        }

        if (request is { Accumulation: not null, Income: not null })
            at["income"]
                .Refuse(
                    "It cannot be combined with accumulation, since both would make good the same shortfall; give the amount as income.amount."
                );

        string? needsLife = request switch
        {
            { Policyholder: not null } => null,
            { Death: not null } => "a death rider",
            { Income.HasAnnuityRate: true } => "an income at an annuityRate",
            { Withdrawal.HasYears: false } => "a withdrawal that has no years, and so is for life",
            _ => null,
        };
        if (needsLife is not null)
            at["policyholder"].Refuse($"Without one nobody dies, so it is required with {needsLife}.");
    }

    private static Core.GuaranteedAmount? ReadAmount(GuaranteedAmount? amount, Field at)
    {
        if (amount is null)
            return null;
        if (amount.HasResetYears && (amount.RollUp != 0 || amount.HasRatchetYears))
            at["resetYears"].Refuse("A reset stands alone: it cannot be combined with rollUp or ratchetYears.");
        return new Core.GuaranteedAmount(
            at.Number("rollUp", amount.RollUp, Limits.CompoundEscalation),
            at.Optional("ratchetYears", amount.HasRatchetYears, amount.RatchetYears, GuaranteeLimits.LockInYears),
            at.Optional("resetYears", amount.HasResetYears, amount.ResetYears, GuaranteeLimits.LockInYears)
        );
    }

    private static Core.IncomeRider ReadIncome(IncomeRider income, Field at)
    {
        if (income is { Amount: null, HasAnnuityRate: false })
            at.Refuse("It needs an amount, an annuityRate or both.");
        return new Core.IncomeRider(
            ReadAmount(income.Amount, at["amount"]),
            at.Optional("annuityRate", income.HasAnnuityRate, income.AnnuityRate, GuaranteeLimits.PayoutRate)
        );
    }

    private static Core.WithdrawalRider ReadWithdrawal(WithdrawalRider withdrawal, Field at)
    {
        if (withdrawal.Frequency == Frequency.Continuous)
            at["frequency"].Refuse("Withdrawals are never continuous; the most frequent are FREQUENCY_MONTHLY.");
        Core.Frequency frequency = at.Choice("frequency", withdrawal.Frequency) switch
        {
            Frequency.Monthly or Frequency.Continuous => Core.Frequency.Monthly,
            Frequency.Quarterly => Core.Frequency.Quarterly,
            Frequency.Semiannual => Core.Frequency.Semiannual,
            _ => Core.Frequency.Annual,
        };

        double? years = at.Optional("years", withdrawal.HasYears, withdrawal.Years, Limits.PositiveYears);
        if (years is { } length && !double.IsInteger(Core.Months.In(length) / (Core.Months.PerYear / (int)frequency)))
            at["years"]
                .Refuse(
                    $"{length} years is {length * (int)frequency:G9} withdrawals; it must be a whole number of them."
                );
        return new Core.WithdrawalRider(
            at.Required("rate", withdrawal.HasRate, withdrawal.Rate, GuaranteeLimits.PayoutRate),
            frequency,
            years,
            at.Number("deferralYears", withdrawal.DeferralYears, Limits.Years),
            withdrawal.StepUp
        );
    }
}
