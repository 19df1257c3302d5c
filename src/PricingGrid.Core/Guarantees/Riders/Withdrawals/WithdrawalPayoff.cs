using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Eight paths at one date, at its withdrawal. Each figure carries its own delta and vega.</summary>
internal struct WithdrawalState
{
    /// <summary>The fund after the withdrawal. Where it is below zero the insurer pays the difference.</summary>
    public Lanes Fund;
    public Lanes FundDelta;
    public Lanes FundVega;

    /// <summary>The benefit base from which the withdrawal is worked out.</summary>
    public Lanes Base;
    public Lanes BaseDelta;
    public Lanes BaseVega;

    /// <summary>The share of the living who have not surrendered before this date. Only <see cref="LapsingClaims"/> sets it.</summary>
    public Lanes Persistence;
    public Lanes PersistenceDelta;
    public Lanes PersistenceVega;
}

/// <summary>
/// Values guaranteed withdrawals along eight paths. One loop follows the fund, and each kind of claim then has a short
/// loop of its own: without AVX-512, the compiler stops inlining vector operations in a long one, which is three times slower.
/// </summary>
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
    public RiderValue Value(FundPaths paths, double[] feeFactors, double[] feesToCome)
    {
        Span<WithdrawalState> states = paths.Workspace<WithdrawalState>();
        double fees = FollowFund(paths, feeFactors, feesToCome, states);
        RiderValue claims = lapses?.Value(paths, states) ?? ClaimsWithoutLapses(paths, states);
        if (deaths is not null)
            claims += deaths.Value(paths, states);
        return claims with { Fees = fees, Controls = controls?.Totals(paths, states) ?? default };
    }

    /// <summary>Writes the fund and the base at every date, and returns the fees.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double FollowFund(FundPaths paths, double[] feeFactors, double[] feesToCome, Span<WithdrawalState> states)
    {
        ReadOnlySpan<Lanes> growth = paths.Growth;
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        Lanes fund = Lanes.One;
        Lanes fundDelta = Lanes.One;
        Lanes fundVega = default;
        Lanes benefitBase = Lanes.One;
        Lanes baseDelta = default;
        Lanes baseVega = default;
        Lanes fees = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalDate date = ref dates[i];
            ref WithdrawalState state = ref states[i];
            state.Base = benefitBase *= date.BaseFactor;
            state.BaseDelta = baseDelta *= date.BaseFactor;
            state.BaseVega = baseVega *= date.BaseFactor;

            Lanes factor = growth[i] * feeFactors[i];
            Lanes grown = fund * factor;
            Lanes withdrawal = benefitBase * date.WithdrawalShare;
            state.Fund = fund = grown - withdrawal;
            state.FundDelta = fundDelta = fundDelta * factor - baseDelta * date.WithdrawalShare;
            state.FundVega = fundVega = fundVega * factor + (grown * logVega[i] - baseVega * date.WithdrawalShare);
            fees -= Vector512.MinNative(grown, withdrawal) * feesToCome[i + 1];

            Lanes isShort = Vector512.LessThan(fund, Lanes.Zero);
            fund = Vector512.AndNot(fund, isShort);
            fundDelta = Vector512.AndNot(fundDelta, isShort);
            fundVega = Vector512.AndNot(fundVega, isShort);
            if (date.StepsUp)
            {
                Lanes rises = Vector512.GreaterThan(fund, benefitBase);
                benefitBase = Vector512.MaxNative(fund, benefitBase);
                baseDelta = Vector512.ConditionalSelect(rises, fundDelta, baseDelta);
                baseVega = Vector512.ConditionalSelect(rises, fundVega, baseVega);
            }
        }

        return paths.Total(fees);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private RiderValue ClaimsWithoutLapses(FundPaths paths, ReadOnlySpan<WithdrawalState> states)
    {
        Lanes value = default;
        Lanes delta = default;
        Lanes vega = default;
        for (int i = 0; i < dates.Length; i++)
        {
            ref readonly WithdrawalState state = ref states[i];
            Lanes claimChance = Vector512.LessThan(state.Fund, Lanes.Zero) & Vector512.Create(dates[i].Alive);
            value -= claimChance * state.Fund;
            delta -= claimChance * state.FundDelta;
            vega -= claimChance * state.FundVega;
        }

        return new RiderValue(paths.Total(value), Fees: 0, paths.Total(delta), paths.Total(vega));
    }
}
