namespace PricingGrid.Core;

/// <summary>What the calculations that take a life and a basis, but no <see cref="Annuity"/>, have in common.</summary>
internal static class SingleLife
{
    /// <summary>The time by which survival × discount has fallen for good to exp(−depth) of what it is at a start.</summary>
    /// <param name="survival">The life's survival.</param>
    /// <param name="interest">How money is discounted.</param>
    /// <param name="start">Years from now.</param>
    /// <param name="depth">How far the product must fall.</param>
    /// <param name="maxDecay">The most that interest may be counted on to shrink it, as a force.</param>
    public static double Horizon(
        SurvivalCurve survival,
        Interest interest,
        double start,
        double depth,
        double maxDecay = double.PositiveInfinity
    )
    {
        double NegligibleAfter(double from, double forward) =>
            survival.NegligibleAfter(from, Math.Min(forward, maxDecay), depth);

        double atLowestForward = NegligibleAfter(start, interest.LowestForward);
        double afterLastKink = NegligibleAfter(Math.Max(start, interest.LastKink), interest.FinalForward);
        return Math.Min(atLowestForward, afterLastKink);
    }

    /// <summary>The warnings of a calculation that charges the basis's loading, but not its expenses.</summary>
    public static string[] Warnings(SurvivalCurve survival, Basis basis) =>
        [.. RateWarnings(survival, basis.Interest), .. ExpenseWarnings(basis.Expenses)];

    /// <summary>What a user should know about the interest, and about the rates that any life has.</summary>
    public static IEnumerable<string> RateWarnings(SurvivalCurve? survival, Interest interest)
    {
        List<string> warnings = [];
        survival?.AddWarnings(warnings, until: double.PositiveInfinity);
        return warnings.Concat(interest.Warnings).Distinct();
    }

    public static string[] ExpenseWarnings(Expenses expenses) =>
        expenses == default
            ? []
            : ["The basis's expenses are not charged in this calculation; allow for them in the loading."];
}
