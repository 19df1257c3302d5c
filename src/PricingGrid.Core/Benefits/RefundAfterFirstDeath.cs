using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// A cash refund on two lives whose income falls on the first death, so that it depends on both dates. With the first
/// death in period i, the last in period j and the survivor's share s, the income received is
/// <code>(1 − s) × paid(i) + s × paid(j)</code>
/// For each j, the periods i that still leave a refund are the earliest ones, and as j rises they only become fewer.
/// So two running sums over first deaths give what each last death is owed, in one pass.
/// </summary>
internal ref struct RefundAfterFirstDeath
{
    private readonly ReadOnlySpan<double> paid;
    private readonly ReadOnlySpan<double> chanceBefore;
    private readonly ReadOnlySpan<double> paidChanceBefore;
    private readonly double amount;
    private readonly double share;
    private readonly int samePeriod;

    // The number of periods in which a first death leaves a refund for the latest last death that was asked about.
    private int periodsOwed;

    /// <param name="amount">The refund before any income is deducted.</param>
    /// <param name="shares">The contract's shares.</param>
    /// <param name="survivor">Who dies last: the annuitant (0) or the partner (1).</param>
    /// <param name="paid">The full income paid by the start of each period.</param>
    /// <param name="chanceBefore">The other life's chance of a death before each period: see <see cref="SumFirstDeaths"/>.</param>
    /// <param name="paidChanceBefore">The same sum, weighted by the income paid.</param>
    public RefundAfterFirstDeath(
        double amount,
        in SurvivorShares shares,
        int survivor,
        ReadOnlySpan<double> paid,
        ReadOnlySpan<double> chanceBefore,
        ReadOnlySpan<double> paidChanceBefore
    )
    {
        this.amount = amount;
        this.paid = paid;
        this.chanceBefore = chanceBefore;
        this.paidChanceBefore = paidChanceBefore;
        share = shares.OfSurvivor(survivor);

        // Two deaths in one period are counted once, with the partner as the survivor; the share then makes no difference.
        samePeriod = survivor;
        periodsOwed = Bisection.CountAtMost(paid, amount);
    }

    /// <summary>Whether no later last death is owed anything.</summary>
    public readonly bool IsUsedUp => periodsOwed == 0;

    /// <summary>The income received by the last death, from the full income that was due by each of the two deaths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Received(double byFirstDeath, double byLastDeath, double share) =>
        (1 - share) * byFirstDeath + share * byLastDeath;

    /// <summary>Writes the two running sums, each of which has one more value than there are deaths.</summary>
    public static void SumFirstDeaths(
        ReadOnlySpan<double> deaths,
        ReadOnlySpan<double> paid,
        Span<double> chanceBefore,
        Span<double> paidChanceBefore
    )
    {
        double chance = chanceBefore[0] = 0;
        double paidChance = paidChanceBefore[0] = 0;
        for (int period = 0; period < deaths.Length; period++)
        {
            chanceBefore[period + 1] = chance += deaths[period];
            paidChanceBefore[period + 1] = paidChance += deaths[period] * paid[period];
        }
    }

    /// <summary>
    /// The expected refund for a last death in a period, over all the first deaths, and its slope by the amount.
    /// The periods must be asked for in rising order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueAndSlope OwedOnLastDeath(int period)
    {
        double paidByLast = paid[period];
        int firstDeaths = period + samePeriod;
        if (paidByLast > amount)
        {
            while (periodsOwed > 0 && Received(paid[periodsOwed - 1], paidByLast, share) > amount)
                periodsOwed--;
            firstDeaths = periodsOwed;
        }

        double chance = chanceBefore[firstDeaths];
        double received = Received(paidChanceBefore[firstDeaths], chance * paidByLast, share);
        return new ValueAndSlope(chance * amount - received, chance);
    }
}
