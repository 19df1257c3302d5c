namespace PricingGrid.Core;

/// <summary>
/// The one description of what a contract pays, for a first-year income of 1. Prices, cash flows, reserves and
/// distributions all read this, and none of them asks which product it has.
/// </summary>
internal readonly struct Benefits
{
    /// <summary>When the income is due, and how much.</summary>
    public readonly Schedule Schedule;

    /// <summary>The share of the income that is paid for each set of survivors.</summary>
    public readonly SurvivorShares Shares;

    /// <summary>What the last death leaves.</summary>
    public readonly DeathCover OnDeath;

    /// <summary>The complete annuity: the income accrued since the last due date is paid at the moment of death.</summary>
    public readonly bool PaysAccruedIncome;

    /// <summary>Resolves a contract, and refuses one whose terms have no meaning together.</summary>
    /// <param name="annuity">The contract.</param>
    /// <param name="start">The time at which its income starts, which is negative if it is past.</param>
    /// <param name="yearsSinceIssue">How long it has been in force.</param>
    public Benefits(Annuity annuity, double start, double yearsSinceIssue = 0)
    {
        Schedule = new Schedule(annuity.Payments, start);
        Shares = SurvivorShares.Of(annuity.Joint, start);
        OnDeath = annuity.DeathBenefit?.Resolve(annuity.Annuitant, Schedule, yearsSinceIssue) ?? default;
        PaysAccruedIncome = annuity.Payments.Proportion;
        ContractRules.Check(annuity, this);
    }

    private Benefits(in Schedule schedule, SurvivorShares shares, in DeathCover onDeath, bool paysAccruedIncome)
    {
        Schedule = schedule;
        Shares = shares;
        OnDeath = onDeath;
        PaysAccruedIncome = paysAccruedIncome;
    }

    /// <summary>Whether money changes hands only on due dates.</summary>
    public bool IsPeriodic => Schedule.PerYear > 0 && !PaysAccruedIncome;

    /// <summary>Whether the lump sum depends on the date of the first of two deaths, which lowered the income received.</summary>
    public bool RefundDependsOnFirstDeath => OnDeath.DeductsIncome && Shares.ChangeOnFirstDeath;

    /// <summary>Whether the term is over, and no cover is left.</summary>
    public bool HasEnded => Schedule.End <= DeathCover.SameTime && OnDeath.End <= DeathCover.SameTime;

    /// <summary>The force at which the fastest-growing benefit grows. A lump sum does not shrink with a shrinking income.</summary>
    public double Growth => OnDeath.IsLumpSum ? Math.Max(0, Schedule.Escalation.Growth) : Schedule.Escalation.Growth;

    /// <summary>These payments from now while anyone lives: the shape of yearly expenses and premiums, and of a life expectancy.</summary>
    public static Benefits WhileAnyoneLives(Payments payments) =>
        new(new Schedule(payments, start: 0), SurvivorShares.Full, onDeath: default, paysAccruedIncome: false);

    /// <summary>The same, where the income received so far is more than the schedule's by this much.</summary>
    public Benefits WithFurtherIncomeReceived(double amount) =>
        OnDeath.IsRefund
            ? new(Schedule, Shares, OnDeath with { PerIncome = OnDeath.PerIncome - amount }, PaysAccruedIncome)
            : this;
}
