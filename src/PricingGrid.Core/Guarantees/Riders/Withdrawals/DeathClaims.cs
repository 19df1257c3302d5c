using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The death benefit beside withdrawals: the premium less the withdrawals so far, less the fund, at the end of the period.</summary>
internal sealed class DeathClaims(WithdrawalDate[] dates, bool hasLapses)
{
    [MethodImpl(Exponent.Kernel)]
    public void Follow<T>(int part, ReadOnlySpan<WithdrawalState<T>> states, ref PathClaims claims)
        where T : struct, IPathVector<T>
    {
        T guaranteed = T.All(1);
        T guaranteedDelta = default;
        T guaranteedVega = default;
        T value = default;
        T delta = default;
        T vega = default;
        int periodStart = 0;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            ref readonly WithdrawalState<T> state = ref states[i];

            // A death is paid before this date's withdrawal, but that takes the same from the guarantee and the fund.
            guaranteed = guaranteed * date.Discount - state.Base * date.WithdrawalShare;
            guaranteedDelta = guaranteedDelta * date.Discount - state.BaseDelta * date.WithdrawalShare;
            guaranteedVega = guaranteedVega * date.Discount - state.BaseVega * date.WithdrawalShare;
            if (!date.EndsPeriod)
                continue;

            DeathsInForce(states, periodStart, i, out T deaths, out T deathsDelta, out T deathsVega);
            T shortfall = guaranteed - state.Fund;
            T isShort = T.GreaterThan(shortfall, T.All(0));
            value += isShort & (deaths * shortfall);
            delta += isShort & (deaths * (guaranteedDelta - state.FundDelta) + deathsDelta * shortfall);
            vega += isShort & (deaths * (guaranteedVega - state.FundVega) + deathsVega * shortfall);
            periodStart = i + 1;
        }

        claims.Set(part, value, delta, vega);
    }

    /// <summary>The chance of dying, and not having surrendered, within the steps from the first to the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DeathsInForce<T>(
        ReadOnlySpan<WithdrawalState<T>> states,
        int first,
        int last,
        out T deaths,
        out T delta,
        out T vega
    )
        where T : struct, IPathVector<T>
    {
        deaths = default;
        delta = default;
        vega = default;
        for (int i = first; i <= last; i++)
        {
            deaths += (hasLapses ? states[i].Persistence : T.All(1)) * dates[i].Deaths;
            if (hasLapses)
            {
                delta += states[i].PersistenceDelta * dates[i].Deaths;
                vega += states[i].PersistenceVega * dates[i].Deaths;
            }
        }
    }
}
