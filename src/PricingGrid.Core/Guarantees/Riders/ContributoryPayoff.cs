using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The claims on one guaranteed amount of any kind, where contributions follow the premium. The fund is then a sum of
/// lognormals, so even a plain roll-up has no closed form.
/// </summary>
internal sealed class ContributoryPayoff : ShortfallPayoff
{
    private readonly Date[] dates;
    private readonly bool isReset;
    private readonly bool locksIn;

    /// <param name="claims">All on the same amount.</param>
    /// <param name="months">Where the paths' steps end.</param>
    /// <param name="paidIn">The money paid in at each month, the premium of 1 at month 0 included.</param>
    /// <param name="basis">For its discount factors.</param>
    public ContributoryPayoff(
        ShortfallClaim[] claims,
        double[] months,
        Dictionary<double, double> paidIn,
        PolicyholderBasis basis
    )
    {
        isReset = claims[0].Amount.ResetYears is not null;
        locksIn = isReset || claims[0].Amount.RatchetYears is not null;

        double RolledUp(ShortfallClaim claim) =>
            paidIn.Where(paid => paid.Key < claim.Month).Sum(paid => paid.Value * claim.RolledUpFrom(paid.Key));

        HashSet<double> lockInMonths = [.. claims.SelectMany(claim => claim.LockInMonths)];
        ILookup<double, ShortfallClaim> claimsByMonth = claims.ToLookup(claim => claim.Month);
        dates = new Date[months.Length];
        foreach ((int i, double month) in months.Index())
        {
            double rolledUp = !isReset && claimsByMonth[month].FirstOrDefault() is { } due ? RolledUp(due) : 0;
            dates[i] = new Date(
                Discount: basis.Discount(i == 0 ? 0 : months[i - 1], month),
                RolledUp: rolledUp * basis.Discount(0, month),
                ClaimWeight: claimsByMonth[month].Sum(claim => claim.Weight),
                LooksAtFund: lockInMonths.Contains(month),
                Contribution: paidIn.GetValueOrDefault(month) * basis.Discount(0, month)
            );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override RiderValue Value(FundPaths paths, double[] feeFactors)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        Lanes fund = Lanes.One;
        Lanes fundDelta = Lanes.One;
        Lanes fundVega = default;

        // A ratchet's highest fund or a reset's last, with the contributions since.
        Lanes lockedIn = locksIn ? Lanes.One : default;
        Lanes lockedInDelta = default;
        Lanes lockedInVega = default;

        Lanes value = default;
        Lanes delta = default;
        Lanes vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            Lanes factor = growth[i] * feeFactors[i];
            fund *= factor;
            fundDelta *= factor;
            fundVega = fundVega * factor + fund * logVega[i];
            lockedIn *= date.Discount;
            lockedInDelta *= date.Discount;
            lockedInVega *= date.Discount;

            if (date.ClaimWeight > 0)
            {
                Lanes rolledUp = Vector512.Create(date.RolledUp);
                Lanes shortfall = Vector512.MaxNative(lockedIn, rolledUp) - fund;
                Lanes weight = Vector512.GreaterThan(shortfall, Lanes.Zero) & Vector512.Create(date.ClaimWeight);
                Lanes isLockedIn = Vector512.GreaterThan(lockedIn, rolledUp);
                value += weight * shortfall;
                delta += weight * ((isLockedIn & lockedInDelta) - fundDelta);
                vega += weight * ((isLockedIn & lockedInVega) - fundVega);
            }

            if (date.LooksAtFund)
            {
                Lanes takesFund = isReset ? Lanes.AllBitsSet : Vector512.GreaterThan(fund, lockedIn);
                lockedIn = Vector512.ConditionalSelect(takesFund, fund, lockedIn);
                lockedInDelta = Vector512.ConditionalSelect(takesFund, fundDelta, lockedInDelta);
                lockedInVega = Vector512.ConditionalSelect(takesFund, fundVega, lockedInVega);
            }

            fund += Vector512.Create(date.Contribution);
            if (locksIn)
                lockedIn += Vector512.Create(date.Contribution);
        }

        return new RiderValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }

    private readonly record struct Date(
        double Discount,
        double RolledUp,
        double ClaimWeight,
        bool LooksAtFund,
        double Contribution
    );
}
