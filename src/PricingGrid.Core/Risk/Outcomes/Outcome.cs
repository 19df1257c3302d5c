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
    public double After(in Outcome firstDeath, double share) =>
        RefundAfterFirstDeath.Received(firstDeath.Income, Income, share)
        + Fixed
        + Discount * Math.Max(0, LumpSumAfter(firstDeath, share));

    /// <summary>The lump sum in that case, which has less income to deduct.</summary>
    public double LumpSumAfter(in Outcome firstDeath, double share) =>
        LumpSum + (Received - RefundAfterFirstDeath.Received(firstDeath.Received, Received, share));
}

/// <summary>The chances of a contract's present values, for a first-year income of 1.</summary>
internal abstract class Outcomes
{
    public static Outcomes Of(PricedContract contract, DeathInterval[] intervals, CancellationToken cancellation) =>
        contract.Benefits.IsPeriodic
            ? new PeriodicOutcomes(contract, intervals, cancellation)
            : new ContinuousOutcomes(contract, intervals, cancellation);

    /// <summary>Refuses the terms under which the value is not one of an <see cref="Outcome"/>'s.</summary>
    public static void Check(PricedContract contract, string calculation)
    {
        if (contract.Contract.UsesWoolhouse)
            throw Woolhouse.Refusal($"gives only a mean, and is not offered in {calculation}");
        if (contract.Shares.Both < 1)
            throw new RefusalException(
                "annuity.Joint.BothShare",
                $"A share below 1 while both live is not offered in {calculation}."
            );
        if (contract.Shares.IsContingent)
            throw new RefusalException(
                "annuity.Joint.Contingent",
                $"A contingent pension that has not started is not offered in {calculation}."
            );
    }

    /// <summary>The means of (value − centre) and of its square.</summary>
    public abstract (double First, double Second) MomentsAbout(double centre);

    /// <summary>The chance of a value no higher than this.</summary>
    public abstract double AtMost(double value);
}
