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

    [MethodImpl(Exponent.Kernel)]
    public void Follow<T>(FundPaths paths, int part, ReadOnlySpan<WithdrawalState<T>> states, ref PathGains gains)
        where T : struct, IPathVector<T>
    {
        ReadOnlySpan<Lanes> logVega = paths.LogVega;
        Bet<T> onMove = default;
        Bet<T> onSquaredMove = default;
        T fund = T.All(1);
        T fundedRatio = T.All(1);
        for (int i = 0; i < stepYears.Length; i++)
        {
            T stake = fund * withdrawalsToCome[i];
            T move = T.Of(logVega[i], part) + T.All(paths.Volatility * stepYears[i]);
            onMove.Add(stake * move, fundedRatio);
            onSquaredMove.Add(stake * (move * move - T.All(stepYears[i])), fundedRatio);

            fund = T.Max(states[i].Fund, T.All(0));
            fundedRatio = fund / T.Max(T.Max(fund, states[i].Base), T.All(1e-300));
        }

        onMove.CopyTo(gains[..3], part);
        onSquaredMove.CopyTo(gains[3..], part);
    }

    /// <summary>Each bet's three gains on each of eight paths.</summary>
    [InlineArray(6)]
    public struct PathGains
    {
        private Lanes first;

        [MethodImpl(Exponent.Kernel)]
        public readonly Lanes Totals(FundPaths paths)
        {
            Span<double> totals = stackalloc double[Column.Width];
            for (int power = 0; power < 3; power++)
            {
                totals[power] = paths.Total(this[power]);
                totals[4 + power] = paths.Total(this[3 + power]);
            }

            return Vector512.Create<double>(totals);
        }
    }

    private struct Bet<T>
        where T : struct, IPathVector<T>
    {
        private T level;
        private T linear;
        private T quadratic;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopyTo(Span<Lanes> gains, int part)
        {
            level.CopyTo(ref gains[0], part);
            linear.CopyTo(ref gains[1], part);
            quadratic.CopyTo(ref gains[2], part);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T gain, T fundedRatio)
        {
            level += gain;
            linear += gain * fundedRatio;
            quadratic += gain * fundedRatio * fundedRatio;
        }
    }
}
