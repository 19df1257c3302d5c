namespace PricingGrid.Core;

/// <summary>The present value of what a contract pays if the last death comes at one time.</summary>
/// <param name="Income">The value of the full income until then, outside any certain period.</param>
/// <param name="Fixed">The value of what does not depend on an earlier death: certain payments, instalments, expenses.</param>
/// <param name="LumpSum">The lump sum after a full income, before discount; negative once a refund is used up.</param>
/// <param name="Discount">The discount on the lump sum; 0 outside the cover.</param>
/// <param name="Received">The full income until then, where a smaller one would raise the lump sum; otherwise 0.</param>
internal readonly record struct Outcome(double Income, double Fixed, double LumpSum, double Discount, double Received)
{
    /// <summary>The value if the income was paid in full.</summary>
    public double Value => Income + Fixed + Discount * Math.Max(0, LumpSum);

    /// <summary>The value if the income fell to a share at an earlier death.</summary>
    public double After(in Outcome first, double share) =>
        share * Income
        + (1 - share) * first.Income
        + Fixed
        + Discount * Math.Max(0, LumpSum + (1 - share) * (Received - first.Received));
}

/// <summary>A span of time within which the <see cref="Outcome"/> of a death is constant, or one smooth function of its time.</summary>
/// <param name="Start">Years from the valuation date.</param>
/// <param name="End">The same; the last stretch has no end.</param>
/// <param name="Opening">The outcome at the start.</param>
internal readonly record struct Stretch(double Start, double End, Outcome Opening)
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
        double years = time - Start,
            fall = NearOne.ExpM1(-Force * years),
            flow = fall == 0 ? years : -fall / Force;
        return new Outcome(
            Opening.Income + IncomeRate * flow,
            Opening.Fixed - InstalmentRate * flow,
            Opening.LumpSum + LumpSumSlope * years,
            Opening.Discount * (1 + fall),
            Opening.Received
        );
    }

    /// <summary>The one time at which the value, with only a share of the income, may turn. It need not be in the stretch, or a number.</summary>
    public double TurningPoint(double share) =>
        Start
        + (share * IncomeRate - InstalmentRate + Opening.Discount * (LumpSumSlope - Force * Opening.LumpSum))
            / (Opening.Discount * Force * LumpSumSlope);

    /// <summary>The last time in the stretch at which the income's value is at most this.</summary>
    public double TimeOfIncome(double value)
    {
        double flow = (value - Opening.Income) / IncomeRate,
            years = Force == 0 ? flow : -NearOne.Log1P(-Force * flow) / Force;
        return Start + years < End ? Start + years : End;
    }
}
