using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The death benefit beside withdrawals: the premium less the withdrawals so far, less the fund, at the end of the period.</summary>
internal sealed class DeathClaims(WithdrawalDate[] dates, bool hasLapses)
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public RiderValue Value(FundPaths paths, ReadOnlySpan<WithdrawalState> states)
    {
        Lanes guaranteed = Lanes.One;
        Lanes guaranteedDelta = default;
        Lanes guaranteedVega = default;
        Lanes value = default;
        Lanes delta = default;
        Lanes vega = default;
        int periodStart = 0;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            ref readonly WithdrawalState state = ref states[i];

            // A death is paid before this date's withdrawal, but that takes the same from the guarantee and the fund.
            guaranteed = guaranteed * date.Discount - state.Base * date.WithdrawalShare;
            guaranteedDelta = guaranteedDelta * date.Discount - state.BaseDelta * date.WithdrawalShare;
            guaranteedVega = guaranteedVega * date.Discount - state.BaseVega * date.WithdrawalShare;
            if (!date.EndsPeriod)
                continue;

            DeathsInForce(states, periodStart, i, out Lanes deaths, out Lanes deathsDelta, out Lanes deathsVega);
            Lanes shortfall = guaranteed - state.Fund;
            Lanes isShort = Vector512.GreaterThan(shortfall, Lanes.Zero);
            value += isShort & (deaths * shortfall);
            delta += isShort & (deaths * (guaranteedDelta - state.FundDelta) + deathsDelta * shortfall);
            vega += isShort & (deaths * (guaranteedVega - state.FundVega) + deathsVega * shortfall);
            periodStart = i + 1;
        }

        return new RiderValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }

    /// <summary>The chance of dying, and not having surrendered, within the steps from the first to the last.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DeathsInForce(
        ReadOnlySpan<WithdrawalState> states,
        int first,
        int last,
        out Lanes deaths,
        out Lanes delta,
        out Lanes vega
    )
    {
        deaths = default;
        delta = default;
        vega = default;
        for (int i = first; i <= last; i++)
        {
            deaths += (hasLapses ? states[i].Persistence : Lanes.One) * dates[i].Deaths;
            if (hasLapses)
            {
                delta += states[i].PersistenceDelta * dates[i].Deaths;
                vega += states[i].PersistenceVega * dates[i].Deaths;
            }
        }
    }
}
