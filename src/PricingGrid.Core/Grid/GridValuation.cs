namespace PricingGrid.Core;

/// <summary>
/// Values one contract at eight interests at a time, one in each lane. The interests are parallel shifts of one curve.
/// The payments are discounted once, at the lowest shift. A lane then only has to multiply the payment at time t by
/// <code>exp(−rise × t)</code>
/// where its rise is how far its force of interest is above the lowest. No lane's digits depend on another lane.
/// </summary>
internal abstract class GridValuation
{
    /// <summary>The highest rise that may be given. The short series within blocks and panels are good up to it.</summary>
    public const double HighestRise = 3.0 / 16;

    /// <summary>Works out all that the lanes share. False if the contract must be priced singly.</summary>
    public abstract bool TryPrepare(ResolvedContract contract, Interest lowest);

    /// <summary>Sets the interests at which the other methods value.</summary>
    public abstract void TakeRises(in Lanes rises);

    /// <summary>The value of the income.</summary>
    public abstract Lanes Income();

    /// <summary>The value of 1 on death within the cover, less what has run off by then.</summary>
    public abstract Lanes LumpSumOfOne();

    /// <summary>Solves the equation of a lump sum less the income received, into roots that are still empty.</summary>
    public abstract void SolveRefund(in RefundEquation equation, ref GridRoots roots);
}
