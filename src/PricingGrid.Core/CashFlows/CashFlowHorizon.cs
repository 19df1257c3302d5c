namespace PricingGrid.Core;

/// <summary>How far ahead a contract's cash flows are projected.</summary>
/// <param name="LastDeath">The last time at which its lives matter.</param>
/// <param name="LastBenefit">The last time at which its benefits do.</param>
internal readonly record struct CashFlowHorizon(double LastDeath, double LastBenefit)
{
    public const double MaxYears = 5000;

    private static readonly Interest NoInterest = Interest.Force(0);

    /// <summary>Enough for the payments themselves, and so for their value wherever no forward rate is negative.</summary>
    public static CashFlowHorizon Of(PricedContract contract) => Of(contract, NoInterest);

    /// <summary>Enough for the value of the payments at this interest.</summary>
    public static CashFlowHorizon Of(PricedContract contract, Interest interest)
    {
        double firstPeriodEnd = Math.Max(0, contract.Schedule.Start) + contract.Schedule.Period;
        double growth = Math.Max(0, contract.Benefits.Growth);
        double lastDeath = 0;
        foreach (SurvivalCurve life in contract.Lives)
            lastDeath = Math.Max(lastDeath, Horizon.OfLife(life, interest, firstPeriodEnd, growth));

        double lastBenefit = Math.Max(Horizon.OfContract(contract.Benefits, lastDeath), contract.InstalmentsEnd);
        if (!(lastBenefit <= MaxYears) || (HasExpenses(contract) && !(lastDeath <= MaxYears)))
            throw Horizon.TooLongFor("its cash flows");
        return new CashFlowHorizon(lastDeath, lastBenefit);
    }

    /// <summary>The yearly expense is paid while anyone lives, whatever the term, unless the contract has already ended.</summary>
    public static bool HasExpenses(PricedContract contract) =>
        contract.Basis.Expenses.PerYear > 0 && !contract.Benefits.HasEnded;

    public CashFlowHorizon OrLater(CashFlowHorizon other) =>
        new(Math.Max(LastDeath, other.LastDeath), Math.Max(LastBenefit, other.LastBenefit));
}
