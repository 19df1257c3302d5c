namespace PricingGrid.Core;

/// <summary>A contract: what is paid and when, for a first-year income of 1.</summary>
/// <param name="Annuitant">The life on which the income depends.</param>
/// <param name="Payments">The income's schedule.</param>
public sealed record Annuity(Life Annuitant, Payments Payments)
{
    /// <summary>A second life. "Death" is then the last death.</summary>
    public Joint? Joint { get; init; }

    /// <summary>What the heirs get, if anything.</summary>
    public DeathBenefit? DeathBenefit { get; init; }

    /// <summary>Also find the level premium that is paid for this many years, in advance, while anyone lives.</summary>
    public int? PremiumYears
    {
        get;
        init => field = (int?)Limits.PositiveYears.Check(value);
    }

    /// <summary>Years until a cash refund's age limit; infinite if there is none.</summary>
    internal double YearsToRefundLimit =>
        DeathBenefit is CashRefund { UntilAge: { } age } ? Math.Max(0, age - Annuitant.Age) : double.PositiveInfinity;

    /// <summary>1 yearly in advance from now while anyone lives: the shape of yearly premiums and expenses.</summary>
    internal Annuity YearlyWhileAnyoneLives(double? years) =>
        new(Annuitant, Payments.Annual with { Timing = Timing.Advance, TermYears = years })
        {
            Joint = Joint is null ? null : new Joint(Joint.Partner),
        };
}
