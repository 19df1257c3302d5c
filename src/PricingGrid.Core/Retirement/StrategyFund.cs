namespace PricingGrid.Core;

/// <summary>At the end of a year, a share of the fund buys what is then on offer.</summary>
internal sealed record PlannedPurchase(int Year, double Share, AnnuityOffer Offer);

/// <summary>A year end, after everything that happens at it.</summary>
/// <param name="Fund">What is left.</param>
/// <param name="AnnuityIncome">The yearly income of the annuities now held.</param>
/// <param name="Withdrawal">What the fund paid towards the spending.</param>
/// <param name="IsFunded">Whether the spending was met in full.</param>
/// <param name="MissedPurchase">Whether a purchase was too small to bear its expenses, so that the money stayed in the fund.</param>
internal readonly record struct FundYear(
    double Fund,
    double AnnuityIncome,
    double Withdrawal,
    bool IsFunded,
    bool MissedPurchase
);

/// <summary>Runs the fund of a <see cref="RetirementStrategy"/> forward, at any return.</summary>
internal sealed class StrategyFund
{
    // Rounding must not turn a fund that is spent to the last cent into a shortfall.
    private const double Rounding = 1e-12;

    private readonly double savings;
    private readonly double spending;
    private readonly int lastPurchaseYear;
    private readonly PlannedPurchase?[] purchaseByYear;
    private readonly double[] contributionByYear;

    public StrategyFund(
        double savings,
        double spending,
        IReadOnlyList<PlannedPurchase> purchases,
        IReadOnlyList<Contribution> contributions
    )
    {
        this.savings = savings;
        this.spending = spending;
        lastPurchaseYear = purchases.Select(purchase => purchase.Year).DefaultIfEmpty().Max();
        LastPlannedYear = contributions.Select(contribution => contribution.Year).Append(lastPurchaseYear).Max();

        purchaseByYear = new PlannedPurchase?[LastPlannedYear + 1];
        foreach (PlannedPurchase purchase in purchases)
            purchaseByYear[purchase.Year] = purchase;
        contributionByYear = new double[LastPlannedYear + 1];
        foreach (Contribution contribution in contributions)
            contributionByYear[contribution.Year] += contribution.Amount;
    }

    /// <summary>The year of the last purchase or contribution.</summary>
    public int LastPlannedYear { get; }

    /// <summary>The year ends t = 0, 1, …, without end.</summary>
    public IEnumerable<FundYear> Years(double fundReturn, CancellationToken cancellation)
    {
        double fund = savings;
        double annuityIncome = 0;
        double immediateIncome = 0;
        List<DeferredIncome>? deferredIncomes = null;
        for (int year = 0; ; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isPlanned = year <= LastPlannedYear;
            double needed = 0;
            if (year > 0)
            {
                fund = fund * (1 + fundReturn) + (isPlanned ? contributionByYear[year] : 0);
                needed = Math.Max(0, spending - immediateIncome - ReceivedIn(year, deferredIncomes));
            }

            double withdrawal = Math.Min(fund, needed);
            fund -= withdrawal;

            bool missedPurchase = false;
            if (isPlanned && purchaseByYear[year] is { } purchase && purchase.Share * fund is > 0 and var premium)
            {
                if (purchase.Offer.IncomeFor(premium) is { } income)
                {
                    fund -= premium;
                    annuityIncome += income;
                    if (purchase.Offer.DeferralYears == 0)
                        immediateIncome += income;
                    else
                        (deferredIncomes ??= []).Add(new DeferredIncome(income, year + purchase.Offer.DeferralYears));
                }
                else
                {
                    missedPurchase = true;
                }
            }

            bool isFunded = needed - withdrawal <= Rounding * spending;
            yield return new FundYear(fund, annuityIncome, withdrawal, isFunded, missedPurchase);
        }
    }

    /// <summary>The fund return, from −1 to 1, at which the purchases end in this income; null if there is no one such return.</summary>
    public double? BreakEvenReturn(double income, CancellationToken cancellation)
    {
        double Surplus(double fundReturn) =>
            Years(fundReturn, cancellation).ElementAt(lastPurchaseYear).AnnuityIncome / income - 1;

        // The final income rises with the return, but it can jump where a purchase first bears its expenses.
        double? edge = Bisection.Edge(fundReturn => Surplus(fundReturn) < 0, -1, 1, tolerance: 1e-15);
        return edge is not null && Surplus(edge.Value) > -1e-6 ? edge : null;
    }

    /// <summary>What the incomes pay in the year that ends then. One that starts within it counts pro rata.</summary>
    private static double ReceivedIn(int year, List<DeferredIncome>? incomes)
    {
        if (incomes is null)
            return 0;

        double received = 0;
        foreach (DeferredIncome income in incomes)
            received += income.Amount * Math.Clamp(year - income.StartTime, 0, 1);
        return received;
    }

    private readonly record struct DeferredIncome(double Amount, double StartTime);
}
