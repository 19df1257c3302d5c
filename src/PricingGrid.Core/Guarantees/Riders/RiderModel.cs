namespace PricingGrid.Core;

/// <summary>The guarantee and the fees for a premium of 1, and the guarantee's slopes in the fund and its volatility.</summary>
internal readonly record struct RiderValue(double Guarantee, double Fees, double Delta, double Vega)
{
    /// <summary>Up to eight figures whose mean is zero, for <see cref="ControlVariates"/>.</summary>
    public Lanes Controls { get; init; }

    /// <summary>What the insurer keeps.</summary>
    public double Margin => Fees - Guarantee;

    public static RiderValue operator +(RiderValue a, RiderValue b) =>
        new(a.Guarantee + b.Guarantee, a.Fees + b.Fees, a.Delta + b.Delta, a.Vega + b.Vega)
        {
            Controls = a.Controls + b.Controls,
        };

    public static RiderValue operator *(double factor, RiderValue a) =>
        new(factor * a.Guarantee, factor * a.Fees, factor * a.Delta, factor * a.Vega)
        {
            Controls = factor * a.Controls,
        };
}

/// <summary>The weighted total over eight paths of what has no closed form. Slopes are those of each path's own payoff.</summary>
internal delegate RiderValue Payoff(FundPaths paths);

/// <summary>
/// A contract's riders laid out on dates, to be valued at any fee as a closed form plus the mean of a payoff.
/// All money is for a premium of 1 and is discounted to time 0, so the fund has no drift but its fee.
/// </summary>
internal abstract class RiderModel
{
    /// <summary>The steps of a path; none if the closed form is everything.</summary>
    public abstract PathStep[] Steps { get; }

    /// <summary>Whether its payoffs report <see cref="RiderValue.Controls"/>.</summary>
    public virtual bool HasControls => false;

    /// <summary>Whether a higher fee can leave the insurer with less.</summary>
    public virtual bool MarginMayFall => false;

    /// <summary>What one step of a payoff costs, where one of plain withdrawals costs 1.</summary>
    public abstract double PayoffCost { get; }

    /// <exception cref="RefusalException">The basis does not serve this contract.</exception>
    public static RiderModel Of(VariableAnnuity contract, PolicyholderBasis basis) =>
        contract.Withdrawal is null ? new TermRiderModel(contract, basis) : new WithdrawalRiderModel(contract, basis);

    public abstract RiderValue ClosedForm(double fee);

    public abstract Payoff PayoffAt(double fee);

    /// <summary>The sum of each value and all that follow it.</summary>
    protected static double[] TailSums(IEnumerable<double> values)
    {
        double[] sums = [.. values];
        for (int i = sums.Length - 2; i >= 0; i--)
            sums[i] += sums[i + 1];
        return sums;
    }

    /// <summary>The share of the fund that each step's fee leaves.</summary>
    protected double[] FeeFactors(double fee) => [.. Steps.Select(step => Math.Exp(-fee * step.Years))];
}
