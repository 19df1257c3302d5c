using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// Period 0: the holdings, none below 0, that give the most welfare at given prices. Welfare is concave in them, so Newton's steps
/// reach the top if each stops before the slope along it turns. One instance serves all the rounds of a market, and bounds their work.
/// </summary>
internal sealed class EarlyHoldings(CancellationToken cancellation)
{
    private const int MostSteps = 200,
        MostHalvings = 80;

    // Some seconds: one type of person costs the square of the kinds of annuity, and about 30 more for its powers.
    private const long MostWork = 4_000_000_000;

    private const double Flat = 1e-13,
        Settled = 1e-14;

    // Two kinds that everyone treats alike leave welfare with no curvature in one direction.
    private const double LeastCurvature = 1e-11;

    private long work;

    /// <summary>Climbs from the given holdings. Null if the top was not reached.</summary>
    public double[]? Best(LateTrading trading, double[] holdings)
    {
        Slopes? at = SlopesAt(trading, holdings);
        for (int halvings = 0; at is null && halvings < MostHalvings; halvings++)
            at = SlopesAt(trading, holdings = Array.ConvertAll(holdings, holding => holding / 2));

        for (int steps = 0; at is not null && steps < MostSteps && work < MostWork; steps++)
        {
            int[] free =
            [
                .. Enumerable.Range(0, holdings.Length).Where(kind => holdings[kind] > 0 || at.Gains[kind] > Flat),
            ];
            if (free.All(kind => Math.Abs(at.Gains[kind]) <= Flat))
                return holdings;
            double[] step = NewtonStep(at, holdings, free);
            if (step.Max(Math.Abs) <= Settled * holdings.Sum() && free.All(kind => Math.Abs(at.Gains[kind]) <= 1e-8))
                return holdings;
            (holdings, at) = Advance(trading, holdings, step, at.Along(step));
        }

        return null;
    }

    private static double[] NewtonStep(Slopes at, double[] holdings, int[] free)
    {
        double[] step = new double[holdings.Length];
        if (free.Length == 0)
            return step;

        double Curvature(int i, int j) =>
            at.Curvature[i, j] + (i == j ? LeastCurvature * (1e-3 + at.Curvature[i, i]) : 0);
        Vector<double> solved = Matrix<double>
            .Build.Dense(free.Length, free.Length, (i, j) => Curvature(free[i], free[j]))
            .Solve(Vector<double>.Build.Dense(free.Length, i => at.Gains[free[i]]));
        foreach ((int i, int kind) in free.Index())
            step[kind] = solved[i];

        int[] movable = [.. free.Where(kind => holdings[kind] > 0 || step[kind] >= 0)];
        return movable.Length == free.Length ? step : NewtonStep(at, holdings, movable);
    }

    /// <summary>Takes as much of the step as leaves no holding negative, everyone something to consume, and welfare still rising.</summary>
    private (double[] Holdings, Slopes? At) Advance(LateTrading trading, double[] holdings, double[] step, double rise)
    {
        double[] room =
        [
            .. holdings.Zip(step, (holding, change) => change < 0 ? holding / -change : double.PositiveInfinity),
        ];
        double share = Math.Min(room.Min(), Math.Min(1, (1 + holdings.Sum()) / step.Max(Math.Abs)));
        for (int halvings = 0; halvings < MostHalvings; halvings++, share /= 2)
        {
            double[] moved =
            [
                .. holdings.Select((holding, kind) => share >= room[kind] ? 0 : holding + share * step[kind]),
            ];
            if (SlopesAt(trading, moved) is { } at && at.Along(step) >= -0.01 * rise)
                return (moved, at);
        }

        return (holdings, null);
    }

    /// <summary>Null if somebody would have nothing to consume.</summary>
    private Slopes? SlopesAt(LateTrading trading, double[] holdings)
    {
        cancellation.ThrowIfCancellationRequested();
        (double[] early, double[] refunds, _) = trading.Prices;
        int kinds = holdings.Length;
        double aversion = trading.Economy.RiskAversion,
            moneysWorth = 0;
        var at = new Slopes(new double[kinds], new double[kinds, kinds]);
        Span<double> cash = stackalloc double[kinds];
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            work += kinds * kinds + 30;
            if (!(trade.First > 0))
                return null;

            // An annuity is worth the more of its refund and p × u′(c₂) / u′(c₁), which is the price for whoever trades.
            double marginal = trade.Probability * Math.Pow(trade.First, -aversion);
            double kept = trade.Price
                ?? (trade.Survival == 0 ? 0 : trade.Survival * Math.Pow(trade.First / trade.Second, aversion));
            moneysWorth += marginal;
            for (int kind = 0; kind < kinds; kind++)
            {
                at.Gains[kind] += marginal * (Math.Max(kept, refunds[kind]) - early[kind]);
                cash[kind] = (kind < trade.Emptied ? refunds[kind] : trade.Price ?? 0) - early[kind];
            }

            // Whoever trades spreads a change in wealth over both periods. The others bear it in the period in which it falls.
            double first = aversion * marginal / (trade.First + (trade.Price ?? 0) * trade.Second);
            double second = trade.Price is null && kept > 0 ? aversion * marginal * kept / trade.Second : 0;
            for (int i = 0; i < kinds; i++)
            {
                for (int j = 0; j < kinds; j++)
                    at.Curvature[i, j] += first * cash[i] * cash[j] + (Math.Min(i, j) >= trade.Emptied ? second : 0);
            }
        }

        return at.InUnitsOf(moneysWorth);
    }

    /// <summary>Welfare's first derivatives by the holdings, and its second ones with the sign turned.</summary>
    private sealed record Slopes(double[] Gains, double[,] Curvature)
    {
        public double Along(double[] step) => Gains.Zip(step, (gain, change) => gain * change).Sum();

        /// <summary>Divides by the marginal utility of money, so that a gain is a price. Null if any figure has overflowed.</summary>
        public Slopes? InUnitsOf(double money)
        {
            for (int i = 0; i < Gains.Length; i++)
            {
                Gains[i] /= money;
                for (int j = 0; j < Gains.Length; j++)
                    Curvature[i, j] /= money;
                if (!double.IsFinite(Gains[i] + Curvature[i, i]))
                    return null;
            }

            return this;
        }
    }
}
