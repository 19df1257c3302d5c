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
