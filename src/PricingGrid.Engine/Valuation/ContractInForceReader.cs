namespace PricingGrid.Engine;

/// <summary>Checks a row of a valuation and maps it to the core's contract in force.</summary>
internal static class ContractInForceReader
{
    /// <summary>Reads the row at <paramref name="at"/>, apart from its group and its count.</summary>
    public static Core.ContractInForce Read(BulkQuote row, ValuationCalendar calendar, Field at)
    {
        Core.Annuity annuity = ContractReader.Read(row.Contract, calendar, at, out double? yearsSinceStart);
        return new Core.ContractInForce(annuity, at.Required("income", row.HasIncome, row.Income, Limits.Amount))
        {
            Premium = at.Optional("premium", row.HasPremium, row.Premium, Limits.Amount),
            Received = at.Optional("received", row.HasReceived, row.Received, Limits.Expense),
            YearsSinceStart = yearsSinceStart,
            YearsSinceIssue = row.IssueDate.Length == 0 ? null : ReadYearsSinceIssue(row.IssueDate, calendar, at),
        };
    }

    /// <summary>Whether the contract states no start, although it has a term that counts from one.</summary>
    public static bool MayLackItsStart(Contract message, Core.Annuity annuity)
    {
        bool statesStart =
            message.Payments is { StartDate.Length: > 0 } or { HasStartAge: true } or { DeferralYears: > 0 };
        bool dependsOnStart =
            annuity.Payments.CertainYears > 0
            || annuity.Payments.TermYears is not null
            || annuity.DeathBenefit is not null;
        return dependsOnStart && !statesStart;
    }

    private static double? ReadYearsSinceIssue(string issueDate, ValuationCalendar calendar, Field at)
    {
        double? yearsUntil = calendar.YearsUntil("issueDate", issueDate, at);
        if (yearsUntil is not > 0)
            return 0 - yearsUntil;

        at["issueDate"]
            .Refuse(
                $"{issueDate} is after the valuationDate, {calendar.Today:O}, so the contract is not yet in force."
            );
        return null;
    }
}
