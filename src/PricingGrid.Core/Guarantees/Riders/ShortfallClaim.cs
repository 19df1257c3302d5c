namespace PricingGrid.Core;

/// <summary>The fund's shortfall from a guaranteed amount, paid at one date.</summary>
/// <param name="Amount">What is guaranteed.</param>
/// <param name="Month">When it is paid.</param>
/// <param name="Weight">The chance that it is paid, times any gain on converting it to an annuity.</param>
internal sealed record ShortfallClaim(GuaranteedAmount Amount, double Month, double Weight)
{
    /// <summary>The months before the claim at which a ratchet or a reset looks at the fund.</summary>
    public IEnumerable<double> LockInMonths =>
        (Amount.RatchetYears ?? Amount.ResetYears) is { } years ? Months.Every(Months.In(years), before: Month) : [];

    /// <summary>
    /// What 1 that is paid in at an earlier month adds to the amount, whatever the fund does. A ratchet counts money
    /// paid in towards its highest fund, so a negative roll-up cannot take the amount below it.
    /// </summary>
    public double RolledUpFrom(double month)
    {
        double rolledUp = Math.Pow(1 + Amount.RollUp, (Month - month) / Months.PerYear);
        return Amount.RatchetYears is null ? rolledUp : Math.Max(1, rolledUp);
    }
}
