namespace PricingGrid.Core;

/// <summary>
/// Moves prices, round by round, toward those at which their sellers would break even.
/// Several equilibria may exist; the starting prices and the pace choose among them.
/// </summary>
/// <param name="start">The prices of the first round.</param>
/// <param name="scale">The size of a price, against which a gap is judged.</param>
internal sealed class PriceSearch(AnnuityPrices start, double scale)
{
    private const double FullPace = 0.3,
        Settled = 1e-12;

    // Where holdings swing with small changes of price, the full pace circles an equilibrium for ever.
    // So after these rounds a price halves its pace whenever it turns back, and slowly regains it otherwise.
    private const int RoundsAtFullPace = 3000,
        MostRounds = 12_000;
    private const double Recovery = 1.1;

    // Such swings also magnify the rounding of the holdings.
    private const double NearlySettled = 1e-9;

    private readonly double[] paces = [.. All(start).Select(_ => FullPace)],
        lastGaps = new double[All(start).Length];
    private int rounds;

    public AnnuityPrices Prices { get; private set; } = start;

    public bool WasSlowed => rounds > RoundsAtFullPace;

    public bool IsExhausted => rounds > MostRounds;

    /// <summary>False, with no move, if the prices are already there.</summary>
    public bool MoveToward(AnnuityPrices fair)
    {
        double[] prices = All(Prices),
            gaps = [.. All(fair).Zip(prices, (target, price) => target - price)];
        if (gaps.All(gap => Math.Abs(gap) <= (WasSlowed ? NearlySettled : Settled) * scale))
            return false;

        rounds++;
        for (int i = 0; i < prices.Length; i++)
        {
            if (WasSlowed)
                paces[i] = gaps[i] * lastGaps[i] < 0 ? paces[i] / 2 : Math.Min(FullPace, paces[i] * Recovery);
            prices[i] += paces[i] * gaps[i];
            lastGaps[i] = gaps[i];
        }

        int kinds = fair.Early.Length;
        Prices = new AnnuityPrices(prices[..kinds], prices[kinds..^1], prices[^1]);
        return true;
    }

    private static double[] All(AnnuityPrices prices) => [.. prices.Early, .. prices.Refunds, prices.Buy];
}
