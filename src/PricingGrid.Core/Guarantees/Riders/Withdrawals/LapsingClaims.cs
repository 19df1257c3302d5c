using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>What the insurer pays towards withdrawals, where policyholders surrender for as long as the fund is not empty.</summary>
internal sealed class LapsingClaims
{
    // Whether anyone surrenders changes abruptly where a withdrawal just empties the fund, and a path's own derivative
    // would miss that jump. For delta and vega alone it is spread over a band of this many standard deviations of the
    // period's return to either side. The bias falls with the band, and the noise rises.
    private const double BandDeviations = 0.25;

    private readonly WithdrawalDate[] dates;

    // Half the band's width as a share of the benefit base, at the last withdrawal before each lapse; otherwise 0.
    private readonly double[] bandShares;

    /// <param name="dates">The contract's dates.</param>
    /// <param name="periodDeviation">The standard deviation of the fund's logarithm over one withdrawal period.</param>
    public LapsingClaims(WithdrawalDate[] dates, double periodDeviation)
    {
        this.dates = dates;
        bandShares = new double[dates.Length];
        bool lapseFollows = false;
        for (int i = dates.Length - 1; i >= 0; i--)
        {
            lapseFollows |= dates[i].LapseRate > 0;
            if (lapseFollows && dates[i].WithdrawalShare > 0)
            {
                bandShares[i] = dates[i].WithdrawalShare * BandDeviations * periodDeviation;
                lapseFollows = false;
            }
        }
    }

    /// <summary>Writes the claims on one part of the paths, and each state's persistence if that is wanted.</summary>
    [MethodImpl(Exponent.Kernel)]
    public void Follow<T>(int part, Span<WithdrawalState<T>> states, bool keepsPersistence, ref PathClaims claims)
        where T : struct, IPathVector<T>
    {
        T value = default;
        T delta = default;
        T vega = default;
        T persistence = T.All(1);
        T persistenceDelta = default;
        T persistenceVega = default;

        // The slopes of the chance that the last withdrawal left something in the fund. Few paths are ever in the band, where they are not 0.
        bool hasFundedSlopes = false;
        T fundedDelta = default;
        T fundedVega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            ref WithdrawalState<T> state = ref states[i];
            if (keepsPersistence)
            {
                state.Persistence = persistence;
                state.PersistenceDelta = persistenceDelta;
                state.PersistenceVega = persistenceVega;
            }

            T fund = state.Fund;
            T claimChance = T.LessThan(fund, T.All(0)) & T.All(date.Alive);
            value -= claimChance * (persistence * fund);
            delta -= claimChance * (persistence * state.FundDelta + persistenceDelta * fund);
            vega -= claimChance * (persistence * state.FundVega + persistenceVega * fund);

            if (bandShares[i] > 0)
            {
                T band = state.Base * bandShares[i];
                T isInBand = T.LessThan(T.Abs(fund), band);
                hasFundedSlopes = T.HoldsOnAny(isInBand);
                if (hasFundedSlopes)
                {
                    T density = isInBand & (T.All(0.5) / band);
                    fundedDelta = density * state.FundDelta;
                    fundedVega = density * state.FundVega;
                }
            }

            if (date.LapseRate > 0)
            {
                T rate = T.All(date.LapseRate);
                T staying = T.All(1) - (T.GreaterThan(fund, T.All(0)) & rate);
                persistenceDelta *= staying;
                persistenceVega *= staying;
                if (hasFundedSlopes)
                {
                    T leavingIfFunded = persistence * rate;
                    persistenceDelta -= leavingIfFunded * fundedDelta;
                    persistenceVega -= leavingIfFunded * fundedVega;
                }

                persistence *= staying;
            }
        }

        claims.Set(part, value, delta, vega);
    }
}
