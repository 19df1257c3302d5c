namespace PricingGrid.Core;

/// <summary>At the end of a year, a share of the fund buys what is then on offer.</summary>
internal sealed record PlannedPurchase(int Year, double Share, AnnuityOffer Offer);

/// <summary>A year end, after its withdrawal and its purchase.</summary>
/// <param name="Fund">What is left.</param>
/// <param name="AnnuityIncome">The yearly income of the annuities now held.</param>
/// <param name="Withdrawal">What the fund paid towards the spending.</param>
/// <param name="IsFunded">Whether the spending was met in full.</param>
/// <param name="MissedPurchase">Whether a purchase was too small to bear its expenses, so that the money stayed in the fund.</param>
internal readonly record struct StrategyYear(
    double Fund,
    double AnnuityIncome,
    double Withdrawal,
    bool IsFunded,
    bool MissedPurchase = false
);

/// <summary>Drawdown and partial, delayed, staggered or phased annuitization (Pitacco, chapter 9).</summary>
/// <param name="Savings">The fund at time 0.</param>
/// <param name="Spending">Money a year, due at each year end.</param>
/// <param name="Purchases">In rising order of years, at most one in each.</param>
internal sealed record Strategy(double Savings, double Spending, IReadOnlyList<PlannedPurchase> Purchases)
{
    // Rounding must not turn a fund that is spent to the last cent into a shortfall.
    private const double Rounding = 1e-12;

    public int LastPurchaseYear => Purchases.Count == 0 ? 0 : Purchases[^1].Year;

    /// <summary>The year ends t = 0, 1, …, without end.</summary>
    public IEnumerable<StrategyYear> Years(double fundReturn, CancellationToken cancellation)
    {
        var now = new StrategyYear(Savings, AnnuityIncome: 0, Withdrawal: 0, IsFunded: true);
        for (int year = 0, next = 0; ; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (next < Purchases.Count && Purchases[next].Year == year)
                now = Buy(now, Purchases[next++]);
            yield return now;

            double grown = now.Fund * (1 + fundReturn),
                needed = Math.Max(0, Spending - now.AnnuityIncome),
                withdrawal = Math.Min(grown, needed);
            now = new StrategyYear(
                grown - withdrawal,
                now.AnnuityIncome,
                withdrawal,
                IsFunded: needed - withdrawal <= Rounding * Spending
            );
        }
    }

    /// <summary>The fund return, from −1 to 1, at which the purchases end in this income; null if there is no one such return.</summary>
    public double? BreakEvenReturn(double income, CancellationToken cancellation)
    {
        double Surplus(double fundReturn) =>
            Years(fundReturn, cancellation).ElementAt(LastPurchaseYear).AnnuityIncome / income - 1;

        // The final income rises with the return, but it can jump where a purchase first bears its expenses.
        return Bisection.Edge(fundReturn => Surplus(fundReturn) < 0, -1, 1, 1e-15) is { } edge && Surplus(edge) > -1e-6
            ? edge
            : null;
    }

    private static StrategyYear Buy(StrategyYear now, PlannedPurchase purchase)
    {
        double premium = purchase.Share * now.Fund;
        if (premium == 0)
            return now;
        return purchase.Offer.IncomeFor(premium) is { } income
            ? now with
            {
                Fund = now.Fund - premium,
                AnnuityIncome = now.AnnuityIncome + income,
            }
            : now with
            {
                MissedPurchase = true,
            };
    }
}
