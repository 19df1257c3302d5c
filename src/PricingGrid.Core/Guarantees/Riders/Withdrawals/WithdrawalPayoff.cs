using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Some paths at one date, at its withdrawal. Each figure carries its own delta and vega.</summary>
internal struct WithdrawalState<T>
    where T : struct, IPathVector<T>
{
    /// <summary>The fund after the withdrawal. Where it is below zero the insurer pays the difference.</summary>
    public T Fund;
    public T FundDelta;
    public T FundVega;

    /// <summary>The benefit base from which the withdrawal is worked out.</summary>
    public T Base;
    public T BaseDelta;
    public T BaseVega;

    /// <summary>The share of the living who have not surrendered before this date. <see cref="LapsingClaims"/> sets it for <see cref="DeathClaims"/>.</summary>
    public T Persistence;
    public T PersistenceDelta;
    public T PersistenceVega;
}

/// <summary>Values guaranteed withdrawals along eight paths. One loop follows the fund, and each kind of claim then has a loop of its own.</summary>
internal sealed class WithdrawalPayoff(
    WithdrawalDate[] dates,
    LapsingClaims? lapses,
    DeathClaims? deaths,
    TradingGains? controls
)
{
    /// <summary>See <see cref="Payoff"/>. Its fees are those that the withdrawals take away, so they are negative.</summary>
    /// <param name="paths">Eight paths of the fund before fees.</param>
    /// <param name="feeFactors">The share of the fund that each step's fee leaves.</param>
    /// <param name="feesToCome">The later fees on 1 in the fund, at time 0 and after each date's withdrawal.</param>
    public RiderValue Value(FundPaths paths, double[] feeFactors, double[] feesToCome) =>
        paths.AreFollowedAtOnce
            ? Value<EightPaths>(paths, feeFactors, feesToCome)
            : Value<FourPaths>(paths, feeFactors, feesToCome);

    private RiderValue Value<T>(FundPaths paths, double[] feeFactors, double[] feesToCome)
        where T : struct, IPathVector<T>
    {
        Span<WithdrawalState<T>> states = paths.Workspace<WithdrawalState<T>>();
        Lanes fees = default;
        PathClaims onWithdrawals = default;
        PathClaims onDeaths = default;
        TradingGains.PathGains gains = default;
        for (int part = 0; part < T.Parts; part++)
        {
            FollowFund(paths, part, feeFactors, feesToCome, states).CopyTo(ref fees, part);
            if (lapses is null)
                FollowClaimsWithoutLapses<T>(part, states, ref onWithdrawals);
            else
                lapses.Follow(part, states, keepsPersistence: deaths is not null, ref onWithdrawals);
            deaths?.Follow<T>(part, states, ref onDeaths);
            controls?.Follow<T>(paths, part, states, ref gains);
        }

        RiderValue claims = onWithdrawals.Total(paths);
        if (deaths is not null)
            claims += onDeaths.Total(paths);
        return claims with { Fees = paths.Total(fees), Controls = controls is null ? default : gains.Totals(paths) };
    }

    /// <summary>Writes the fund and the base at every date, and returns the fees.</summary>
    [MethodImpl(Exponent.Kernel)]
    private T FollowFund<T>(
        FundPaths paths,
        int part,
        double[] feeFactors,
        double[] feesToCome,
        Span<WithdrawalState<T>> states
    )
        where T : struct, IPathVector<T>
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        T fund = T.All(1);
        T fundDelta = T.All(1);
        T fundVega = default;
        T benefitBase = T.All(1);
        T baseDelta = default;
        T baseVega = default;
        T fees = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            ref WithdrawalState<T> state = ref states[i];
            state.Base = benefitBase *= date.BaseFactor;
            state.BaseDelta = baseDelta *= date.BaseFactor;
            state.BaseVega = baseVega *= date.BaseFactor;

            T factor = T.Of(growth[i], part) * feeFactors[i];
            T grown = fund * factor;
            T withdrawal = benefitBase * date.WithdrawalShare;
            state.Fund = fund = grown - withdrawal;
            state.FundDelta = fundDelta = fundDelta * factor - baseDelta * date.WithdrawalShare;
            state.FundVega = fundVega =
                fundVega * factor + (grown * T.Of(logVega[i], part) - baseVega * date.WithdrawalShare);
            fees -= T.Min(grown, withdrawal) * feesToCome[i + 1];

            T isShort = T.LessThan(fund, T.All(0));
            fund = T.AndNot(fund, isShort);
            fundDelta = T.AndNot(fundDelta, isShort);
            fundVega = T.AndNot(fundVega, isShort);
            if (date.StepsUp)
            {
                T rises = T.GreaterThan(fund, benefitBase);
                benefitBase = T.Max(fund, benefitBase);
                baseDelta = T.Select(rises, fundDelta, baseDelta);
                baseVega = T.Select(rises, fundVega, baseVega);
            }
        }

        return fees;
    }

    [MethodImpl(Exponent.Kernel)]
    private void FollowClaimsWithoutLapses<T>(int part, ReadOnlySpan<WithdrawalState<T>> states, ref PathClaims claims)
        where T : struct, IPathVector<T>
    {
        T value = default;
        T delta = default;
        T vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalState<T> state = ref states[i];
            T claimChance = T.LessThan(state.Fund, T.All(0)) & T.All(dates[i].Alive);
            value -= claimChance * state.Fund;
            delta -= claimChance * state.FundDelta;
            vega -= claimChance * state.FundVega;
        }

        claims.Set(part, value, delta, vega);
    }
}
