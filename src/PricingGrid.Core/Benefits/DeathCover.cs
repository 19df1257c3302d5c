using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>How the heirs are paid.</summary>
internal enum DeathPayment
{
    /// <summary>They get nothing.</summary>
    None,

    /// <summary>One sum, which is level or runs off in a straight line.</summary>
    LumpSum,

    /// <summary>One sum, less the income received, if that is positive.</summary>
    LumpSumLessIncome,

    /// <summary>The scheduled payments go on until they total the amount.</summary>
    Instalments,
}

/// <summary>
/// What the last death leaves, for a first-year income of 1. The default is nothing. At a price P the amount is
/// <code>amount(P) = PerIncome + PerPrice × P + Money ÷ income</code>
/// and a death at time t, before the cover ends, leaves a lump sum of
/// <code>max(0, amount(P) × (1 − RunOffRate × t) − income received, where that is deducted)</code>
/// This is convex in P, which is what the <see cref="Solver"/> relies on. A sum that deducts the income does not also run off.
/// </summary>
/// <param name="Payment">How the amount is paid.</param>
internal readonly record struct DeathCover(DeathPayment Payment)
{
    /// <summary>Times that differ by less than this many years are the same.</summary>
    public const double SameTime = 1e-9;

    /// <summary>The part of the amount that is a multiple of the first year's income.</summary>
    public double PerIncome { get; init; }

    /// <summary>The part of the amount that is a share of the premium.</summary>
    public double PerPrice { get; init; }

    /// <summary>The part of the amount that is a fixed sum of money.</summary>
    public double Money { get; init; }

    /// <summary>The share of the amount that runs off each year.</summary>
    public double RunOffRate { get; init; }

    /// <summary>A death from this time on leaves no lump sum.</summary>
    public double End { get; init; }

    /// <summary>Whether the annuitant's age sets the end, so that it comes nearer as the lives age.</summary>
    public bool EndsAtAge { get; init; }

    public bool Exists => Payment != DeathPayment.None;

    public bool IsLumpSum => Payment is DeathPayment.LumpSum or DeathPayment.LumpSumLessIncome;

    public bool DeductsIncome => Payment == DeathPayment.LumpSumLessIncome;

    public bool PaysInstalments => Payment == DeathPayment.Instalments;

    /// <summary>Whether the income received counts towards the amount.</summary>
    public bool IsRefund => DeductsIncome || PaysInstalments;

    /// <summary>The amount at a price, and its slope by the price.</summary>
    public ValueAndSlope AmountAt(double price, Amount size)
    {
        ValueAndSlope money = Money == 0 ? default : size.PerIncome(Money);
        double perPrice = PerPrice + money.Slope;
        return new ValueAndSlope(PerIncome + money.Value + perPrice * price, perPrice);
    }

    /// <summary>The lump sum for a death at a time within the cover. It is negative once a refund is used up.</summary>
    public double LumpSum(double amount, double time, double received) =>
        DeductsIncome ? amount - received : amount * (1 - RunOffRate * time);

    /// <summary>The same for eight deaths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes LumpSum(double amount, Lanes times, Lanes received) =>
        DeductsIncome ? Vector512.Create(amount) - received : amount * (Lanes.One - RunOffRate * times);

    /// <summary>The lump sum's change a year, under a continuous income at this rate.</summary>
    public double LumpSumSlope(double amount, double incomeRate) => DeductsIncome ? -incomeRate : -amount * RunOffRate;
}
