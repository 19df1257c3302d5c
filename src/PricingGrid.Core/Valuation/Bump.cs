namespace PricingGrid.Core;

/// <summary>
/// Turns a valuation into its own derivative. Every value is linear in the discount factors and in each life's survival,
/// so adding a curve's derivative to the curve adds exactly the value's derivative to the value: there is no step size and no truncation.
/// </summary>
internal sealed record Bump
{
    private static readonly Bump[] Annuitants =
    [
        .. Enum.GetValues<Variable>().Select(variable => new Bump { Annuitant = variable }),
    ];
    private static readonly Bump[] Partners =
    [
        .. Enum.GetValues<Variable>().Select(variable => new Bump { Partner = variable }),
    ];

    /// <summary>The same shift at every term, whose exponent is the time itself.</summary>
    public static Interest Parallel { get; } = Interest.Force(1);

    public static Bump Rate { get; } = new() { RateShift = Parallel };

    public static Bump RateTwice { get; } = Rate with { IsSecondOrder = true };

    /// <summary>The shape of a shift in interest, by whose size the discount factors are differentiated.</summary>
    public Interest? RateShift { get; init; }

    /// <summary>Differentiates twice; only for a parallel shift.</summary>
    public bool IsSecondOrder { get; private init; }

    /// <summary>What the annuitant's survival is differentiated by.</summary>
    public Variable? Annuitant { get; private init; }

    /// <summary>The same for the partner. Only one life is bumped at a time, since values hold products of the two.</summary>
    public Variable? Partner { get; private init; }

    public bool IsOfLives => Annuitant is not null || Partner is not null;

    public static Bump OfAnnuitant(Variable variable) => Annuitants[(int)variable];

    public static Bump OfPartner(Variable variable) => Partners[(int)variable];
}
