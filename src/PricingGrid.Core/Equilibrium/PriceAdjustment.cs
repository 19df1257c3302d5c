namespace PricingGrid.Core;

/// <summary>
/// Moves prices, round by round, toward those at which their sellers would break even.
/// Several equilibria may exist; the starting prices and the pace choose among them.
/// </summary>
/// <param name="start">The prices of the first round.</param>
/// <param name="scale">The size of a price, against which a gap is judged.</param>
internal sealed class PriceAdjustment(AnnuityPrices start, double scale)
{
    private const double FullPace = 0.3;
    private const double SettledGap = 1e-12;

    // Where holdings swing with small changes of price, the full pace circles an equilibrium for ever.
    // So after these rounds a price halves its pace whenever it turns back, and slowly regains it otherwise.
    private const int RoundsAtFullPace = 3000;
    private const int MaxRounds = 12_000;
    private const double PaceRecovery = 1.1;

    // Such swings also magnify the rounding of the holdings.
    private const double SettledGapWhenSlowed = 1e-9;

    private readonly double[] paces = Array.ConvertAll(Flatten(start), _ => FullPace);
    private readonly double[] lastGaps = new double[Flatten(start).Length];
    private int rounds;

    public AnnuityPrices Prices { get; private set; } = start;

    public bool IsSlowed => rounds > RoundsAtFullPace;

    public bool IsExhausted => rounds > MaxRounds;

    public bool HasReached(AnnuityPrices target)
    {
        double tolerance = (IsSlowed ? SettledGapWhenSlowed : SettledGap) * scale;
        double[] prices = Flatten(Prices);
        double[] targets = Flatten(target);
        for (int i = 0; i < prices.Length; i++)
        {
            if (!(Math.Abs(targets[i] - prices[i]) <= tolerance))
                return false;
        }

        return true;
    }

    public void MoveToward(AnnuityPrices target)
    {
        rounds++;
        double[] prices = Flatten(Prices);
        double[] targets = Flatten(target);
        for (int i = 0; i < prices.Length; i++)
        {
            double gap = targets[i] - prices[i];
            if (IsSlowed)
                paces[i] = gap * lastGaps[i] < 0 ? paces[i] / 2 : Math.Min(FullPace, paces[i] * PaceRecovery);
            prices[i] += paces[i] * gap;
            lastGaps[i] = gap;
        }

        int kinds = target.Early.Length;
        Prices = new AnnuityPrices(Early: prices[..kinds], Refunds: prices[kinds..^1], Buy: prices[^1]);
    }

    private static double[] Flatten(AnnuityPrices prices) => [.. prices.Early, .. prices.Refunds, prices.Buy];
}
