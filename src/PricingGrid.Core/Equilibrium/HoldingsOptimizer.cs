using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// Period 0: the holdings, none below 0, that give the most welfare at given prices. Welfare is concave in them, so
/// Newton's steps reach the top if each stops before the slope along it turns. One instance serves all the rounds of a
/// market, and bounds their work.
/// </summary>
internal sealed class HoldingsOptimizer(CancellationToken cancellation)
{
    private const int MaxSteps = 200;
    private const int MaxHalvings = 80;

    // Some seconds: one type of person costs the square of the kinds of annuity, and about 30 more for its powers.
    private const long MaxWork = 4_000_000_000;

    private const double FlatGradient = 1e-13;

    // A step this short beside the holdings ends the search too, if the gradient is nearly flat.
    private const double SettledStep = 1e-14;
    private const double NearlyFlatGradient = 1e-8;

    // Two kinds that everyone treats alike leave welfare with no curvature in one direction.
    private const double MinCurvature = 1e-11;

    private long work;

    /// <summary>Climbs from the given holdings. Null if the top was not reached.</summary>
    public double[]? BestHoldings(LateTrading trading, double[] holdings)
    {
        WelfareSlopes? slopes = SlopesAt(trading, holdings);
        for (int halvings = 0; slopes is null && halvings < MaxHalvings; halvings++)
        {
            holdings = Array.ConvertAll(holdings, holding => holding / 2);
            slopes = SlopesAt(trading, holdings);
        }

        for (int steps = 0; slopes is not null && steps < MaxSteps && work < MaxWork; steps++)
        {
            // A kind that is not held stays at 0 unless some of it would raise welfare.
            double[] gradient = slopes.Gradient;
            bool IsFree(int kind) => holdings[kind] > 0 || gradient[kind] > FlatGradient;
            int[] freeKinds = [.. Enumerable.Range(0, holdings.Length).Where(IsFree)];
            if (freeKinds.All(kind => Math.Abs(gradient[kind]) <= FlatGradient))
                return holdings;

            double[] step = NewtonStep(slopes, holdings, freeKinds);
            bool isSettled = step.Max(Math.Abs) <= SettledStep * holdings.Sum();
            if (isSettled && freeKinds.All(kind => Math.Abs(gradient[kind]) <= NearlyFlatGradient))
                return holdings;
            (holdings, slopes) = LineSearch(trading, holdings, step, slopes.Along(step));
        }

        return null;
    }

    private static double[] NewtonStep(WelfareSlopes slopes, double[] holdings, int[] freeKinds)
    {
        double[] step = new double[holdings.Length];
        if (freeKinds.Length == 0)
            return step;

        double Curvature(int i, int j) =>
            slopes.Curvature[i, j] + (i == j ? MinCurvature * (1e-3 + slopes.Curvature[i, i]) : 0);
        int size = freeKinds.Length;
        Matrix<double> curvature = CreateMatrix.Dense(size, size, (i, j) => Curvature(freeKinds[i], freeKinds[j]));
        Vector<double> solved = curvature.Solve(CreateVector.Dense(size, i => slopes.Gradient[freeKinds[i]]));
        foreach ((int i, int kind) in freeKinds.Index())
            step[kind] = solved[i];

        int[] movable = [.. freeKinds.Where(kind => holdings[kind] > 0 || step[kind] >= 0)];
        return movable.Length == size ? step : NewtonStep(slopes, holdings, movable);
    }

    /// <summary>Takes as much of the step as leaves no holding negative, everyone something to consume, and welfare still rising.</summary>
    private (double[] Holdings, WelfareSlopes? Slopes) LineSearch(
        LateTrading trading,
        double[] holdings,
        double[] step,
        double slopeAtStart
    )
    {
        // The share of the step at which each holding reaches 0.
        double[] emptyAt =
        [
            .. holdings.Zip(step, (holding, change) => change < 0 ? holding / -change : double.PositiveInfinity),
        ];
        double longest = Math.Min(1, (1 + holdings.Sum()) / step.Max(Math.Abs));
        double share = Math.Min(emptyAt.Min(), longest);
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            double[] moved = new double[holdings.Length];
            for (int kind = 0; kind < moved.Length; kind++)
                moved[kind] = share >= emptyAt[kind] ? 0 : holdings[kind] + share * step[kind];
            if (SlopesAt(trading, moved) is { } slopes && slopes.Along(step) >= -0.01 * slopeAtStart)
                return (moved, slopes);
            share /= 2;
        }

        return (holdings, null);
    }

    /// <summary>Null if somebody would have nothing to consume.</summary>
    private WelfareSlopes? SlopesAt(LateTrading trading, double[] holdings)
    {
        cancellation.ThrowIfCancellationRequested();
        double[] earlyPrices = trading.Prices.Early;
        double[] refunds = trading.Prices.Refunds;
        double riskAversion = trading.Economy.RiskAversion;
        int kinds = holdings.Length;
        var slopes = new WelfareSlopes(new double[kinds], new double[kinds, kinds]);
        double marginalUtilityOfMoney = 0;

        // What one more unit of each kind does to the money at hand in period 1.
        Span<double> cash = stackalloc double[kinds];
        foreach (LateTrade trade in trading.Trades(holdings))
        {
            work += kinds * kinds + 30;
            if (!(trade.Consumption1 > 0))
                return null;

            double marginalUtility = trade.Probability * Math.Pow(trade.Consumption1, -riskAversion);
            marginalUtilityOfMoney += marginalUtility;

            // An annuity is worth the more of its refund and its value if kept, which is the price for whoever trades.
            double valueIfKept = trade.Price ?? ValueWithoutTrade(trade, riskAversion);
            for (int kind = 0; kind < kinds; kind++)
            {
                slopes.Gradient[kind] += marginalUtility * (Math.Max(valueIfKept, refunds[kind]) - earlyPrices[kind]);
                double proceeds = kind < trade.KindsReturned ? refunds[kind] : trade.Price ?? 0;
                cash[kind] = proceeds - earlyPrices[kind];
            }

            // Whoever trades spreads a change in wealth over both periods. The others bear it in the period in which it falls.
            double wealth = trade.Consumption1 + (trade.Price ?? 0) * trade.Consumption2;
            double curvature1 = riskAversion * marginalUtility / wealth;
            bool keepsWithoutTrade = trade.Price is null && valueIfKept > 0;
            double curvature2 = keepsWithoutTrade
                ? riskAversion * marginalUtility * valueIfKept / trade.Consumption2
                : 0;
            for (int i = 0; i < kinds; i++)
            {
                for (int j = 0; j < kinds; j++)
                {
                    bool bothKept = Math.Min(i, j) >= trade.KindsReturned;
                    slopes.Curvature[i, j] += curvature1 * cash[i] * cash[j] + (bothKept ? curvature2 : 0);
                }
            }
        }

        return slopes.InUnitsOf(marginalUtilityOfMoney);
    }

    /// <summary>p × u′(c₂) / u′(c₁).</summary>
    private static double ValueWithoutTrade(LateTrade trade, double riskAversion) =>
        trade.Survival == 0 ? 0 : trade.Survival * Math.Pow(trade.Consumption1 / trade.Consumption2, riskAversion);

    /// <summary>Welfare's first derivatives by the holdings, and its second ones with the sign turned.</summary>
    private sealed record WelfareSlopes(double[] Gradient, double[,] Curvature)
    {
        public double Along(double[] step) => Gradient.Zip(step, (slope, change) => slope * change).Sum();

        /// <summary>Divides by the marginal utility of money, so that a slope is a price. Null if any figure has overflowed.</summary>
        public WelfareSlopes? InUnitsOf(double money)
        {
            for (int i = 0; i < Gradient.Length; i++)
            {
                Gradient[i] /= money;
                for (int j = 0; j < Gradient.Length; j++)
                    Curvature[i, j] /= money;
                if (!double.IsFinite(Gradient[i] + Curvature[i, i]))
                    return null;
            }

            return this;
        }
    }
}
