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

    [MethodImpl(Exponent.Kernel)]
    protected override void Follow<T>(FundPaths paths, int part, double[] feeFactors, ref PathClaims claims)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        T fund = T.All(1);
        T fundDelta = T.All(1);
        T fundVega = default;

        // A ratchet's highest fund or a reset's last, with the contributions since.
        T lockedIn = locksIn ? T.All(1) : default;
        T lockedInDelta = default;
        T lockedInVega = default;

        T value = default;
        T delta = default;
        T vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            T factor = T.Of(growth[i], part) * feeFactors[i];
            fund *= factor;
            fundDelta *= factor;
            fundVega = fundVega * factor + fund * T.Of(logVega[i], part);
            lockedIn *= date.Discount;
            lockedInDelta *= date.Discount;
            lockedInVega *= date.Discount;

            if (date.ClaimWeight > 0)
            {
                T rolledUp = T.All(date.RolledUp);
                T shortfall = T.Max(lockedIn, rolledUp) - fund;
                T weight = T.GreaterThan(shortfall, T.All(0)) & T.All(date.ClaimWeight);
                T isLockedIn = T.GreaterThan(lockedIn, rolledUp);
                value += weight * shortfall;
                delta += weight * ((isLockedIn & lockedInDelta) - fundDelta);
                vega += weight * ((isLockedIn & lockedInVega) - fundVega);
            }

            if (date.LooksAtFund)
            {
                T takesFund = T.GreaterThan(fund, isReset ? T.All(double.NegativeInfinity) : lockedIn);
                lockedIn = T.Select(takesFund, fund, lockedIn);
                lockedInDelta = T.Select(takesFund, fundDelta, lockedInDelta);
                lockedInVega = T.Select(takesFund, fundVega, lockedInVega);
            }

            fund += T.All(date.Contribution);
            if (locksIn)
                lockedIn += T.All(date.Contribution);
        }

        claims.Set(part, value, delta, vega);
    }

    private readonly record struct Date(
        double Discount,
        double RolledUp,
        double ClaimWeight,
        bool LooksAtFund,
        double Contribution
    );
}
