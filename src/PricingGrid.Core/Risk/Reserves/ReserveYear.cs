namespace PricingGrid.Core;

/// <summary>One year of a <see cref="ReserveProjection"/>, from a whole number of years t after the sale. Amounts are money.</summary>
public sealed record ReserveYear
{
    internal ReserveYear() { }

    /// <summary>The chance that anyone is alive at t.</summary>
    public double Survival { get; internal init; }

    /// <summary>
    /// The unloaded value at t of the benefits still to come, given that all lives are alive.
    /// A payment in arrears that is due at t has been made, and one in advance has not.
    /// </summary>
    public double Reserve { get; internal init; }

    /// <summary>For two lives, the reserve if the partner has just died.</summary>
    public double? AnnuitantOnlyReserve { get; internal init; }

    /// <summary>For two lives, the reserve if the annuitant has just died.</summary>
    public double? PartnerOnlyReserve { get; internal init; }

    /// <summary>What a last death just after t would leave.</summary>
    public double DeathBenefit { get; internal init; }

    /// <summary>The income that is expected to be paid in the year, seen from the sale.</summary>
    public double ExpectedIncome { get; internal init; }

    /// <summary>The death benefits that are expected to be paid in the year, seen from the sale.</summary>
    public double ExpectedDeathBenefit { get; internal init; }

    /// <summary>The value of those two at the sale.</summary>
    public double PresentValue { get; internal init; }

    /// <summary>The year's payments to lives that survive it.</summary>
    public double Income { get; internal init; }

    /// <summary>The reserve × the year's effective rate of interest.</summary>
    public double Interest { get; internal init; }

    /// <summary>The fall in the reserve over the year.</summary>
    public double ReserveUsed { get; internal init; }

    /// <summary>What is left of a survivor's income once interest and the fall in the reserve have paid their parts.</summary>
    public double MortalityCredit => Income - Interest - ReserveUsed;

    /// <summary>For a cash refund, what is still refundable.</summary>
    public double? RefundAccount { get; internal init; }

    /// <summary>For a cash refund, the rest of the reserve. A loading can make it negative.</summary>
    public double? LongevityAccount => Reserve - RefundAccount;
}
