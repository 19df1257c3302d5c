namespace PricingGrid.Core;

/// <summary>Lists the terms of a variable annuity that have no meaning together.</summary>
internal static class VariableAnnuityRules
{
    private const string WholeContract = nameof(VariableAnnuity);

    public static List<RefusalException> Refusals(VariableAnnuity contract)
    {
        List<RefusalException> refusals = [];
        void Refuse(string name, string message) =>
            refusals.Add(new RefusalException(name, message, requestField: name == WholeContract ? "" : null));

        if (contract.Withdrawal is { } withdrawal)
            CheckWithdrawal(contract, withdrawal, Refuse);
        else
            CheckTermRiders(contract, Refuse);

        if (contract.Policyholder is null && RiderThatNeedsLife(contract) is { } rider)
            Refuse("Policyholder", $"Without one nobody dies, so it is required with {rider}.");
        return refusals;
    }

    private static void CheckTermRiders(VariableAnnuity contract, Action<string, string> refuse)
    {
        if (contract is { Accumulation: null, Death: null, Income: null, Surrender: null })
            refuse(
                WholeContract,
                "A variable annuity needs a rider: withdrawal, or termYears with any of accumulation, death, income and surrender."
            );
        if (contract is { Accumulation: not null, Income: not null })
            refuse(
                "Income",
                "It cannot be combined with accumulation, since both would make good the same shortfall; give the amount as income.amount."
            );
        if (contract.Income is { Amount: null, AnnuityRate: null })
            refuse("Income", "It needs an amount, an annuityRate or both.");
        if (contract is { Surrender: not null, Lapse: null })
            refuse("Surrender", "It is paid to those who surrender, so it needs lapse.");
        if (contract is { Surrender: not null, Lapse.Charge: > 0 })
            refuse("Lapse.Charge", "It cannot be combined with surrender, which guarantees what a leaver receives.");

        CheckAmount(contract.Accumulation, "Accumulation", refuse);
        CheckAmount(contract.Death, "Death", refuse);
        CheckAmount(contract.Income?.Amount, "Income.Amount", refuse);
        CheckAmount(contract.Surrender, "Surrender", refuse);

        if (contract.TermYears is { } term)
            CheckContributions(contract, term, refuse);
        else
            refuse("TermYears", $"It is required: a number {Limits.PositiveYears}.");
    }

    private static void CheckAmount(GuaranteedAmount? amount, string name, Action<string, string> refuse)
    {
        if (amount is { ResetYears: not null } && (amount.RollUp != 0 || amount.RatchetYears is not null))
            refuse($"{name}.ResetYears", "A reset stands alone: it cannot be combined with rollUp or ratchetYears.");
    }

    private static void CheckContributions(VariableAnnuity contract, double term, Action<string, string> refuse)
    {
        foreach ((int i, Contribution contribution) in contract.Contributions.Index())
        {
            if (Months.In(contribution.Year + 1) > Months.In(term))
                refuse(
                    $"Contributions[{i}].Year",
                    $"Year {contribution.Year} is too late: the last contribution is at least a year before the term of {term}."
                );
            if (contribution.Amount > GuaranteeLimits.MaxContributionToPremium * contract.Premium)
                refuse($"Contributions[{i}].Amount", "It may be at most a billion times the premium.");
        }
    }

    private static void CheckWithdrawal(
        VariableAnnuity contract,
        WithdrawalRider withdrawal,
        Action<string, string> refuse
    )
    {
        const string NeedsTerm = "It needs a term, so it cannot be combined with withdrawal.";
        if (contract.Accumulation is not null)
            refuse("Accumulation", NeedsTerm);
        if (contract.Income is not null)
            refuse("Income", NeedsTerm);
        if (contract.Surrender is not null)
            refuse("Surrender", NeedsTerm);
        if (contract.Contributions.Count > 0)
            refuse("Contributions", NeedsTerm);
        if (contract.TermYears is not null)
            refuse("TermYears", "It cannot be combined with withdrawal, whose length is its own years.");

        const string PremiumOnly =
            "Beside withdrawal, the death benefit is the premium less the withdrawals; leave death empty.";
        if (contract.Death is { RollUp: not 0 })
            refuse("Death.RollUp", PremiumOnly);
        if (contract.Death is { RatchetYears: not null })
            refuse("Death.RatchetYears", PremiumOnly);
        if (contract.Death is { ResetYears: not null })
            refuse("Death.ResetYears", PremiumOnly);

        if (withdrawal is { StepUpYears: not null, StepUp: false })
            refuse("Withdrawal.StepUpYears", "It ends the step-ups, so it needs stepUp.");
        CheckWithdrawalDates(withdrawal, refuse);
    }

    private static void CheckWithdrawalDates(WithdrawalRider withdrawal, Action<string, string> refuse)
    {
        if (withdrawal.Frequency == Frequency.Continuous || !Enum.IsDefined(withdrawal.Frequency))
        {
            refuse(
                "Withdrawal.Frequency",
                "Withdrawals are never continuous; the most frequent are FREQUENCY_MONTHLY."
            );
            return;
        }

        int perYear = (int)withdrawal.Frequency;
        if (withdrawal.Years is { } years && !double.IsInteger(Months.In(years) / (Months.PerYear / perYear)))
            refuse(
                "Withdrawal.Years",
                $"{years} years is {years * perYear:G9} withdrawals; it must be a whole number of them."
            );
    }

    private static string? RiderThatNeedsLife(VariableAnnuity contract) =>
        contract switch
        {
            { Death: not null } => "a death rider",
            { Income.AnnuityRate: not null } => "an income at an annuityRate",
            { Withdrawal: { Years: null } } => "a withdrawal that has no years, and so is for life",
            _ => null,
        };
}
