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

    /// <summary>Also writes each state's persistence.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public RiderValue Value(FundPaths paths, Span<WithdrawalState> states)
    {
        FollowPersistence(states);
        Lanes value = default;
        Lanes delta = default;
        Lanes vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalState state = ref states[i];
            Lanes claimChance = Vector512.LessThan(state.Fund, Lanes.Zero) & Vector512.Create(dates[i].Alive);
            value -= claimChance * (state.Persistence * state.Fund);
            delta -= claimChance * (state.Persistence * state.FundDelta + state.PersistenceDelta * state.Fund);
            vega -= claimChance * (state.Persistence * state.FundVega + state.PersistenceVega * state.Fund);
        }

        return new RiderValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowPersistence(Span<WithdrawalState> states)
    {
        Lanes persistence = Lanes.One;
        Lanes delta = default;
        Lanes vega = default;

        // The slopes of the chance that the last withdrawal left something in the fund.
        Lanes fundedDelta = default;
        Lanes fundedVega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref WithdrawalState state = ref states[i];
            state.Persistence = persistence;
            state.PersistenceDelta = delta;
            state.PersistenceVega = vega;
            if (bandShares[i] > 0)
            {
                Lanes band = state.Base * bandShares[i];
                Lanes density = Vector512.LessThan(Vector512.Abs(state.Fund), band) & (Vector512.Create(0.5) / band);
                fundedDelta = density * state.FundDelta;
                fundedVega = density * state.FundVega;
            }

            double rate = dates[i].LapseRate;
            if (rate > 0)
            {
                Lanes staying = Lanes.One - (Vector512.GreaterThan(state.Fund, Lanes.Zero) & Vector512.Create(rate));
                Lanes leavingIfFunded = persistence * rate;
                delta = delta * staying - leavingIfFunded * fundedDelta;
                vega = vega * staying - leavingIfFunded * fundedVega;
                persistence *= staying;
            }
        }
    }
}
