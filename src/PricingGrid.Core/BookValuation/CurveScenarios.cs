namespace PricingGrid.Core;

/// <summary>Scenarios that differ only in a parallel shift of one curve.</summary>
internal sealed class CurveScenarios
{
    public CurveScenarios(Interest interest, DiscountFactors factors, PlannedScenario[] scenarios)
    {
        Interest = interest;
        Factors = factors;
        First = scenarios[0].Place;
        Unshifted = [.. scenarios.Where(each => each is { Shift: 0, Place: >= 0 }).Select(each => each.Place)];

        PlannedScenario[] shifted = [.. scenarios.Where(each => each.Shift != 0)];
        Shifted =
        [
            .. shifted
                .Index()
                .GroupBy(each => each.Item.Place - each.Index, each => each.Item.Place)
                .Select(run => new Range(run.First(), run.Last() + 1)),
        ];
        ShiftedValues = shifted.Length > 0 ? new ShiftedValues(Array.ConvertAll(shifted, each => each.Shift)) : null;

        PlannedScenario lowest = scenarios.MinBy(each => each.Shift);
        Lowest = lowest.Place;
        NegativeInterest = interest.LowestForward + lowest.Shift < 0 ? interest.Shifted(lowest.Shift) : null;
    }

    public Interest Interest { get; }

    public DiscountFactors Factors { get; }

    /// <summary>The place of the first of these scenarios.</summary>
    public int First { get; }

    /// <summary>The places of those with no shift.</summary>
    public int[] Unshifted { get; }

    /// <summary>The runs of consecutive places that the others have, in the order of <see cref="ShiftedValues"/>.</summary>
    public Range[] Shifted { get; }

    public ShiftedValues? ShiftedValues { get; }

    /// <summary>The place of the one with the lowest shift.</summary>
    public int Lowest { get; }

    /// <summary>That one's interest, if it has a negative forward rate, which makes late payments count for more.</summary>
    public Interest? NegativeInterest { get; }
}
