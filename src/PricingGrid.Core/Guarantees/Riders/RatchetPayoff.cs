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

    [MethodImpl(Exponent.Kernel)]
    protected override void Follow<T>(FundPaths paths, int part, double[] feeFactors, ref PathClaims claims)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;

        // The fund and its highs are proportional to the fund at time 0, so each is its own delta.
        T fund = T.All(1);
        T fundLogVega = default;
        T high = default;
        T highLogVega = default;
        T value = default;
        T delta = default;
        T vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            fund *= T.Of(growth[i], part) * feeFactors[i];
            fundLogVega += T.Of(logVega[i], part);
            high *= date.Discount;
            if (date.ClaimWeight > 0)
            {
                T rolledUp = T.All(date.RolledUp);
                T shortfall = T.Max(high, rolledUp) - fund;
                T weight = T.GreaterThan(shortfall, T.All(0)) & T.All(date.ClaimWeight);
                T lockedIn = T.GreaterThan(high, rolledUp) & high;
                value += weight * shortfall;
                delta += weight * (lockedIn - fund);
                vega += weight * (lockedIn * highLogVega - fund * fundLogVega);
            }

            if (date.Ratchets)
            {
                highLogVega = T.Select(T.GreaterThan(fund, high), fundLogVega, highLogVega);
                high = T.Max(fund, high);
            }
        }

        claims.Set(part, value, delta, vega);
    }

    private readonly record struct Date(double Discount, double RolledUp, double ClaimWeight, bool Ratchets);
}
