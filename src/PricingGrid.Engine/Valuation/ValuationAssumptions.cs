namespace PricingGrid.Engine;

/// <summary>All that a valuation's request says apart from its contracts, read and checked.</summary>
/// <param name="Basis">The request's own.</param>
/// <param name="Options">The scenarios, the key years and the periods of the cash flows.</param>
/// <param name="Calendars">The basis's, and then one for each other age rule that a scenario has.</param>
/// <param name="Warnings">About the bases.</param>
internal sealed record ValuationAssumptions(
    Core.Basis Basis,
    Core.ValuationOptions Options,
    IReadOnlyList<ValuationCalendar> Calendars,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>The simulation of longevity risk, if one is asked for.</summary>
    public Core.LongevitySimulation? Longevity { get; init; }
}
