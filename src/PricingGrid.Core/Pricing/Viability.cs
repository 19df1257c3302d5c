namespace PricingGrid.Core;

/// <summary>
/// Where a contract stops having a price, moving one input at a time. A price exists at each bound itself.
/// A bound that does not exist within the accepted range of its input is null.
/// </summary>
public sealed record Viability
{
    internal Viability() { }

    /// <summary>Whether the contract has a price as it stands.</summary>
    public bool IsViable { get; internal init; }

    /// <summary>At a flat rate, the force of interest, with any spread, below which no price exists.</summary>
    public double? MinForce { get; internal init; }

    /// <summary>On a curve or segment rates, the parallel shift of the force below which no price exists.</summary>
    public double? MinShift { get; internal init; }

    /// <summary>The loading above which no price exists.</summary>
    public double? MaxLoading { get; internal init; }

    /// <summary>The annuitant's age above which no price exists, all lives ageing together.</summary>
    public double? MaxAge { get; internal init; }

    /// <summary>The annuitant's age of the lowest price, past which growing older makes the annuity dearer.</summary>
    public double? CheapestAge { get; internal init; }
}
