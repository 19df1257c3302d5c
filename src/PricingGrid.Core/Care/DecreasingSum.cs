namespace PricingGrid.Core;

/// <summary>A sum that is due on death, and falls to no less than 0 as income is paid.</summary>
/// <param name="Sum">Its first amount.</param>
/// <param name="CareIncome">Its yearly fall in care.</param>
/// <param name="HealthyIncome">Its yearly fall while healthy, after the deferral.</param>
/// <param name="DeferralYears">When that starts.</param>
internal readonly record struct DecreasingSum(
    double Sum,
    double CareIncome = 0,
    double HealthyIncome = 0,
    double DeferralYears = 0
)
{
    /// <summary>When nothing is left for a life that stays healthy; infinite if never.</summary>
    public double ExhaustionTime => DeferralYears + Sum / HealthyIncome;

    /// <summary>What is left for a life that has been healthy until then.</summary>
    public double LeftAt(double time) => Math.Max(0, Sum - HealthyIncome * Math.Max(0, time - DeferralYears));

    /// <summary>The times of entering care at which the sum runs out at the given time.</summary>
    public IEnumerable<double> EntriesExhaustedAt(double time)
    {
        double withinDeferral = time - Sum / CareIncome;
        if (withinDeferral < DeferralYears)
            yield return withinDeferral;

        double afterDeferral = DeferralYears + (withinDeferral - DeferralYears) / (1 - HealthyIncome / CareIncome);
        if (afterDeferral > DeferralYears)
            yield return afterDeferral;
    }
}
