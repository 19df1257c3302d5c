using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The claims on one ratcheted amount, along simulated paths.</summary>
internal sealed class Ratchet
{
    private readonly Date[] dates;

    /// <summary>Lays the claims out on the months at which the paths' steps end.</summary>
    public Ratchet(Claim[] claims, double[] months, Prospects prospects)
    {
        HashSet<double> ratchetMonths = [.. claims.SelectMany(claim => claim.RatchetMonths)];
        ILookup<double, Claim> due = claims.ToLookup(claim => claim.Month);
        dates =
        [
            .. months.Zip(months.Prepend(0), (month, before) =>
                new Date(
                    prospects.Discount(before, month),
                    due[month].FirstOrDefault()?.RolledUp(prospects) ?? 0,
                    due[month].Sum(claim => claim.Weight),
                    ratchetMonths.Contains(month)
                )
            ),
        ];
    }

    /// <summary>See <see cref="Payoff"/>. <paramref name="kept"/> is the share of the fund that each step's fee leaves.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public CoverValue Value(FundPaths paths, double[] kept)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth,
            slope = paths.Slope;

        // The fund and its highs are proportional to the fund at time 0, so each is its own delta.
        Lanes fund = Lanes.One,
            fundSlope = default,
            high = default,
            highSlope = default,
            value = default,
            delta = default,
            vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly Date date = ref dates[i];
            fund *= growth[i] * kept[i];
            fundSlope += slope[i];
            high *= date.Discount;
            if (date.Weight > 0)
            {
                Lanes least = Vector512.Create(date.RolledUp),
                    lack = Vector512.MaxNative(high, least) - fund;
                Lanes weight = Vector512.GreaterThan(lack, Lanes.Zero) & Vector512.Create(date.Weight),
                    lockedIn = Vector512.GreaterThan(high, least) & high;
                value += weight * lack;
                delta += weight * (lockedIn - fund);
                vega += weight * (lockedIn * highSlope - fund * fundSlope);
            }

            if (date.Ratchets)
            {
                highSlope = Vector512.ConditionalSelect(Vector512.GreaterThan(fund, high), fundSlope, highSlope);
                high = Vector512.MaxNative(fund, high);
            }
        }

        return new CoverValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }

    private readonly record struct Date(double Discount, double RolledUp, double Weight, bool Ratchets);
}
