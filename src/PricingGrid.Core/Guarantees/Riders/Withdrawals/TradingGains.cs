using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// The six controls of withdrawals with a step-up, for <see cref="ControlVariates"/>. They are the gains of a bet on
/// each step's move and of one on its square, sized by what is known before the step, and each weighted by the powers
/// 0, 1 and 2 of the fund's share of the base.
/// </summary>
internal sealed class TradingGains
{
    private readonly double[] stepYears;

    // At the start of each step, the value of the withdrawals to come on a base of 1.
    private readonly double[] withdrawalsToCome;

    public TradingGains(WithdrawalDate[] dates, PathStep[] steps)
    {
        stepYears = Array.ConvertAll(steps, step => step.Years);
        withdrawalsToCome = new double[dates.Length + 1];
        for (int i = dates.Length - 1; i >= 0; i--)
        {
            WithdrawalDate date = dates[i];
            withdrawalsToCome[i] = date.BaseFactor * (date.WithdrawalShare * date.Alive + withdrawalsToCome[i + 1]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Lanes Totals(FundPaths paths, ReadOnlySpan<WithdrawalState> states)
    {
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        Bet onMove = default;
        Bet onSquaredMove = default;
        Lanes fund = Lanes.One;
        Lanes fundedRatio = Lanes.One;
        for (int i = 0; i < stepYears.Length; i++)
        {
            Lanes stake = fund * withdrawalsToCome[i];
            Lanes move = logVega[i] + Vector512.Create(paths.Volatility * stepYears[i]);
            onMove.Add(stake * move, fundedRatio);
            onSquaredMove.Add(stake * (move * move - Vector512.Create(stepYears[i])), fundedRatio);

            fund = Vector512.MaxNative(states[i].Fund, Lanes.Zero);
            fundedRatio =
                fund / Vector512.MaxNative(Vector512.MaxNative(fund, states[i].Base), Vector512.Create(1e-300));
        }

        return Vector512.Create(Bet.Totals(onMove, paths), Bet.Totals(onSquaredMove, paths));
    }

    private struct Bet
    {
        private Lanes level;
        private Lanes linear;
        private Lanes quadratic;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public static Vector256<double> Totals(Bet bet, FundPaths paths) =>
            Vector256.Create(paths.Total(bet.level), paths.Total(bet.linear), paths.Total(bet.quadratic), 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Lanes gain, Lanes fundedRatio)
        {
            level += gain;
            linear += gain * fundedRatio;
            quadratic += gain * fundedRatio * fundedRatio;
        }
    }
}
