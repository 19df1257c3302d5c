namespace PricingGrid.Core;

/// <summary>How the payments within a year are valued.</summary>
public enum Approximation
{
    /// <summary>Exactly, each on its own due date.</summary>
    None,

    /// <summary>
    /// By Woolhouse's two terms, as regulations and textbooks print them: 13/24 and 11/24 for monthly payments.
    /// A certain period is still exact. It is refused with a death benefit, a complete annuity, a continuous income,
    /// or a term or certain period that is not whole years.
    /// </summary>
    Woolhouse,
}
