using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The claims on one ratcheted amount, where the premium is all that is paid in.</summary>
internal sealed class RatchetPayoff : ShortfallPayoff
{
    private readonly Date[] dates;

    /// <summary>Lays the claims out on the months at which the paths' steps end.</summary>
    public RatchetPayoff(ShortfallClaim[] claims, double[] months, PolicyholderBasis basis)
    {
        HashSet<double> ratchetMonths = [.. claims.SelectMany(claim => claim.LockInMonths)];
        ILookup<double, ShortfallClaim> claimsByMonth = claims.ToLookup(claim => claim.Month);
        dates = new Date[months.Length];
        foreach ((int i, double month) in months.Index())
        {
            double rolledUp = claimsByMonth[month].FirstOrDefault()?.RolledUpFrom(0) ?? 0;
            dates[i] = new Date(
                Discount: basis.Discount(i == 0 ? 0 : months[i - 1], month),
                RolledUp: rolledUp * basis.Discount(0, month),
                ClaimWeight: claimsByMonth[month].Sum(claim => claim.Weight),
                Ratchets: ratchetMonths.Contains(month)
            );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override RiderValue Value(FundPaths paths, double[] feeFactors)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;

        // The fund and its highs are proportional to the fund at time 0, so each is its own delta.
        Lanes fund = Lanes.One;
        Lanes fundLogVega = default;
        Lanes high = default;
        Lanes highLogVega = default;
        Lanes value = default;
        Lanes delta = default;
        Lanes vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            fund *= growth[i] * feeFactors[i];
            fundLogVega += logVega[i];
            high *= date.Discount;
            if (date.ClaimWeight > 0)
            {
                Lanes rolledUp = Vector512.Create(date.RolledUp);
                Lanes shortfall = Vector512.MaxNative(high, rolledUp) - fund;
                Lanes weight = Vector512.GreaterThan(shortfall, Lanes.Zero) & Vector512.Create(date.ClaimWeight);
                Lanes lockedIn = Vector512.GreaterThan(high, rolledUp) & high;
                value += weight * shortfall;
                delta += weight * (lockedIn - fund);
                vega += weight * (lockedIn * highLogVega - fund * fundLogVega);
            }

            if (date.Ratchets)
            {
                highLogVega = Vector512.ConditionalSelect(Vector512.GreaterThan(fund, high), fundLogVega, highLogVega);
                high = Vector512.MaxNative(fund, high);
            }
        }

        return new RiderValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }

    private readonly record struct Date(double Discount, double RolledUp, double ClaimWeight, bool Ratchets);
}
