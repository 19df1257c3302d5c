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

    /// <summary>Years until the income of a new contract starts, whether it is given as a deferral or as an age.</summary>
    internal double YearsToStart =>
        Payments.StartAge is { } age ? Math.Max(0, age - Annuitant.Age) : Payments.DeferralYears;

    /// <summary>The name of the parameter that gives the start.</summary>
    internal string StartParameter =>
        Payments.StartAge is null ? "annuity.Payments.DeferralYears" : "annuity.Payments.StartAge";

    /// <summary>The same contract with a change made to each life.</summary>
    internal Annuity WithLives(Func<Life, Life> change) =>
        this with
        {
            Annuitant = change(Annuitant),
            Joint = Joint is null ? null : Joint with { Partner = change(Joint.Partner) },
        };
}
