namespace PricingGrid.Cli;

/// <summary>A basis as a command line gave it, with its tables and curves stored.</summary>
/// <param name="Basis">Complete in itself, and fit for any request.</param>
/// <param name="Facts">The basis in words.</param>
/// <param name="Sources">Who published each table and curve that was named as a source.</param>
/// <param name="TreasuryCurve">The Treasury's curve that the basis discounts on, if it was named as a source.</param>
/// <param name="ReserveSeries">The Treasury's series that the reserves discount on, if their curve follows the basis's own day.</param>
internal sealed record ChosenBasis(
    Basis Basis,
    IReadOnlyList<BasisFact> Facts,
    IReadOnlyList<string> Sources,
    TreasuryDay? TreasuryCurve,
    string? ReserveSeries
);
