namespace PricingGrid.Core;

/// <summary>What has been found of eight cells' equations. A lane in neither mask is left to the single quote.</summary>
internal struct GridRoots
{
    /// <summary>
    /// A root's rounding error is that of the gap divided by its fall. Where the gap falls more slowly than this, as it does
    /// close to where no price exists, two methods could differ by 1e-12, and the cell is left to the single quote.
    /// </summary>
    public const double SlowestFall = 0.02;

    /// <summary>A gap or a fall within this of 0 could be on either side of it.</summary>
    public const double Doubt = 1e-9;

    /// <summary>The price, or the amount of a <see cref="RefundEquation"/>.</summary>
    public Lanes Root;

    /// <summary>The death benefit's value there.</summary>
    public Lanes DeathBenefit;

    /// <summary>The mask of the lanes whose root was found.</summary>
    public Lanes HasRoot;

    /// <summary>The mask of the lanes that surely have none.</summary>
    public Lanes HasNoRoot;
}
