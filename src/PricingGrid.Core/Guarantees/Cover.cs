namespace PricingGrid.Core;

/// <summary>What a guarantee and its fees are worth for a premium of 1, and the guarantee's slopes in the fund and its volatility.</summary>
internal readonly record struct CoverValue(double Guarantee, double Fees, double Delta, double Vega)
{
    /// <summary>The gains of up to eight trading rules, for a <see cref="Hedge"/>.</summary>
    public Lanes Gains { get; init; }

    /// <summary>What the insurer keeps.</summary>
    public double Margin => Fees - Guarantee;

    public static CoverValue operator +(CoverValue a, CoverValue b) =>
        new(a.Guarantee + b.Guarantee, a.Fees + b.Fees, a.Delta + b.Delta, a.Vega + b.Vega)
        {
            Gains = a.Gains + b.Gains,
        };

    public static CoverValue operator *(double factor, CoverValue a) =>
        new(factor * a.Guarantee, factor * a.Fees, factor * a.Delta, factor * a.Vega) { Gains = factor * a.Gains };
}

/// <summary>The weighted total over eight paths of what has no closed form. Slopes are those of each path's own payoff.</summary>
internal delegate CoverValue Payoff(FundPaths paths);

/// <summary>
/// A contract's riders laid out on dates, to be valued at any fee as a closed form plus the mean of a payoff.
/// All money is discounted to time 0, so the fund has no drift but its fee.
/// </summary>
internal abstract class Cover
{
    /// <summary>The steps of a path; none if the closed form is everything.</summary>
    public abstract PathStep[] Steps { get; }

    /// <summary>Whether its payoffs report <see cref="CoverValue.Gains"/>.</summary>
    public virtual bool CanHedge => false;

    /// <exception cref="RefusalException">The basis does not serve this contract.</exception>
    public static Cover Of(VariableAnnuity contract, Basis basis)
    {
        var prospects = new Prospects(contract.Policyholder, basis);
        return contract.Withdrawal is { } withdrawal
            ? new WithdrawalCover(withdrawal, prospects)
            : new TermCover(contract, prospects);
    }

    public abstract CoverValue ClosedForm(double fee);

    public abstract Payoff PayoffAt(double fee);

    /// <summary>The length in years of the step up to each of these rising months.</summary>
    protected static double[] YearsBetween(double[] months) =>
        [.. months.Zip(months.Prepend(0), (end, start) => (end - start) / Months.PerYear)];

    /// <summary>The sum of each value and all that follow it.</summary>
    protected static double[] Remaining(IEnumerable<double> values)
    {
        double[] sums = [.. values];
        for (int i = sums.Length - 2; i >= 0; i--)
            sums[i] += sums[i + 1];
        return sums;
    }
}
