namespace PricingGrid.Core;

/// <summary>A span of time within which the <see cref="Outcome"/> of a death is constant, or one smooth function of its time.</summary>
/// <param name="Start">Years from the valuation date.</param>
/// <param name="End">The same; the last interval has no end.</param>
/// <param name="Opening">The outcome at the start.</param>
internal readonly record struct DeathInterval(double Start, double End, Outcome Opening)
{
    /// <summary>The force of interest.</summary>
    public double Force { get; init; }

    /// <summary>The value at time 0 of a year's income at the opening rate and discount.</summary>
    public double IncomeRate { get; init; }

    /// <summary>The same for the instalments, each of which leaves the heirs less as it is paid.</summary>
    public double InstalmentRate { get; init; }

    /// <summary>The lump sum's change a year.</summary>
    public double LumpSumSlope { get; init; }

    public Outcome At(double time)
    {
        double years = time - Start;
        double discountChange = NearOne.ExpM1(-Force * years);
        double annuityCertain = discountChange == 0 ? years : -discountChange / Force;
        return new Outcome(
            Opening.Income + IncomeRate * annuityCertain,
            Opening.Fixed - InstalmentRate * annuityCertain,
            Opening.LumpSum + LumpSumSlope * years,
            Opening.Discount * (1 + discountChange),
            Opening.Received
        );
    }

    /// <summary>The one time at which the value, with only a share of the income, may turn. It need not be in the interval, or a number.</summary>
    public double TurningPoint(double share)
    {
        double openingSlope =
            share * IncomeRate - InstalmentRate + Opening.Discount * (LumpSumSlope - Force * Opening.LumpSum);
        return Start + openingSlope / (Opening.Discount * Force * LumpSumSlope);
    }

    /// <summary>The last time in the interval at which the income's value is at most this.</summary>
    public double TimeOfIncome(double value)
    {
        double annuityCertain = (value - Opening.Income) / IncomeRate;
        double years = Force == 0 ? annuityCertain : -NearOne.Log1P(-Force * annuityCertain) / Force;
        return Start + years < End ? Start + years : End;
    }
}
