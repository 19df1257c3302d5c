namespace PricingGrid.Core;

/// <summary>
/// Savings that are added to, drawn down and annuitized over time (Pitacco, chapters 3 and 9). At each year end the
/// fund grows, takes in that year's contribution, pays the spending that the annuities already held do not cover, as
/// far as it can, and then makes that year's purchase.
/// </summary>
public sealed record RetirementStrategy
{
    /// <summary>One a year, from year 0 to 130.</summary>
    internal const int MaxPurchases = 131;

    /// <summary>Drawdown alone, until <see cref="Purchases"/> are added.</summary>
    public RetirementStrategy(Annuity annuity, Amount savings)
    {
        Annuity = annuity;
        Savings = savings;
    }

    /// <summary>The annuity on offer today: level and for life. If it is deferred, every purchase starts at the same date.</summary>
    public Annuity Annuity
    {
        get;
        init => field = Arguments.NotNull(value, nameof(Annuity));
    }

    /// <summary>The fund at time 0, as a premium or as the income that it would buy today.</summary>
    public Amount Savings { get; init; }

    /// <summary>
    /// Money a year, due at each year end. The default is the <see cref="StrategyProjection.ImmediateIncome"/>, or 0
    /// with contributions or a deferred annuity.
    /// </summary>
    public double? Spending
    {
        get;
        init => field = Limits.Expense.Check(value);
    }

    /// <summary>At most one a year, in any order.</summary>
    public IReadOnlyList<StrategyPurchase> Purchases
    {
        get;
        init => field = Arguments.AtMost(value, MaxPurchases, nameof(Purchases));
    } = [];

    /// <summary>Money that is paid into the fund.</summary>
    public IReadOnlyList<Contribution> Contributions
    {
        get;
        init => field = Arguments.AtMost(value, Contribution.MaxCount, nameof(Contributions));
    } = [];

    /// <summary>What the strategy gives, year by year, while every life of the contract lives.</summary>
    /// <param name="basis">On which annuities are priced.</param>
    /// <param name="fundReturn">The fund's yearly return: a fraction, −0.2 to 1.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="RefusalException">The annuity is not level and for life, or cannot be bought when it is to be.</exception>
    public StrategyProjection Project(Basis basis, double fundReturn, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(basis);
        Limits.Rate.Check(fundReturn, nameof(fundReturn));
        Arguments.ThrowFirst(Refusals(Annuity));
        Arguments.ThrowFirst(RepeatedYears(Purchases.Select(purchase => purchase.Year)));
        (double premium, double immediateIncome) = LevelLifeAnnuity.Quote(Annuity, basis, Savings);
        List<string> warnings = [.. Pricer.Warnings(Annuity, basis)];

        bool isSaving = Contributions.Count > 0 || Annuity.Payments is { DeferralYears: > 0 } or { StartAge: not null };
        var fund = new StrategyFund(
            premium,
            Spending ?? (isSaving ? 0 : immediateIncome),
            PlanPurchases(basis, warnings, cancellation),
            Contributions
        );

        List<double> survival = YearlySurvival.Of(Annuity, basis.Mortality, throughYear: fund.LastPlannedYear);
        FundYear[] years = [.. fund.Years(fundReturn, cancellation).Take(survival.Count)];
        foreach ((int year, _) in years.Index().Where(each => each.Item.MissedPurchase))
            warnings.Add(
                $"The purchase in year {year} is too small to bear its expenses, so the money stays in the fund."
            );

        return new StrategyProjection
        {
            ImmediateIncome = immediateIncome,
            FinalIncome = years[^1].AnnuityIncome,
            BreakEvenReturn = Contributions.Count == 0 ? fund.BreakEvenReturn(immediateIncome, cancellation) : null,
            FundedYears = years.Skip(1).TakeWhile(year => year.IsFunded).Count(),
            Years = [.. years.Zip(survival, ToStrategyYear)],
            Warnings = [.. warnings.Distinct()],
        };
    }

    /// <summary>The terms by which a contract cannot be bought in a strategy.</summary>
    internal static IEnumerable<RefusalException> Refusals(Annuity annuity)
    {
        foreach (RefusalException refusal in LevelLifeAnnuity.Refusals(annuity))
            yield return refusal;
        if (annuity.DeathBenefit is LumpSum)
            yield return new RefusalException(
                "annuity.DeathBenefit",
                "A lumpSum is a fixed amount of money, so each purchase would buy the whole of it again. A cashRefund or a decreasingBequest scales with the purchase."
            );
    }

    /// <summary>A refusal for each purchase whose year has had one already.</summary>
    internal static IEnumerable<RefusalException> RepeatedYears(IEnumerable<int> purchaseYears)
    {
        HashSet<int> seen = [];
        foreach ((int i, int year) in purchaseYears.Index())
        {
            if (!seen.Add(year))
                yield return new(
                    $"Purchases[{i}].Year",
                    $"Year {year} already has a purchase; there may be one a year."
                );
        }
    }

    private static StrategyYear ToStrategyYear(FundYear year, double survival) =>
        new()
        {
            Fund = year.Fund,
            AnnuityIncome = year.AnnuityIncome,
            Withdrawal = year.Withdrawal,
            Survival = survival,
        };

    private List<PlannedPurchase> PlanPurchases(Basis basis, List<string> warnings, CancellationToken cancellation)
    {
        List<PlannedPurchase> planned = [];
        foreach ((int i, StrategyPurchase purchase) in Purchases.Index().OrderBy(each => each.Item.Year))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                int year = purchase.Year;
                AnnuityOffer offer = purchase.Offer
                    ?? new(year, purchase.Annuity ?? AnnuityIn(year), purchase.Basis ?? basis);
                warnings.AddRange(offer.Warnings);
                planned.Add(new PlannedPurchase(year, purchase.Share, offer));
            }
            catch (RefusalException refusal)
            {
                throw new RefusalException($"Purchases[{i}].Year", refusal.Message);
            }
        }

        return planned;
    }

    /// <summary>The same contract for lives that are older, with its income starting at the same date or else at once.</summary>
    private Annuity AnnuityIn(int year)
    {
        Life Older(Life life) =>
            Limits.Years.Holds(life.Age + year)
                ? life with
                {
                    Age = life.Age + year,
                }
                : throw AnnuityOffer.CannotBeQuoted(year, $"An age must be {Limits.Years}.");

        return Annuity.WithLives(Older) with
        {
            Payments = Annuity.Payments with { DeferralYears = Math.Max(0, Annuity.Payments.DeferralYears - year) },
        };
    }
}

/// <summary>At the end of a year, a share of the fund buys the annuity that is then on offer.</summary>
public sealed record StrategyPurchase
{
    /// <summary>A purchase of the strategy's own annuity, quoted anew at the ages reached.</summary>
    public StrategyPurchase(int year, double share)
    {
        Year = (int)Limits.Years.Check(year, nameof(year));
        Share = Limits.Share.Check(share, nameof(share));
    }

    /// <summary>Whole years from now, 0 to 130. A purchase in year 0 comes before anything else.</summary>
    public int Year { get; }

    /// <summary>The share of the fund, 0 to 1.</summary>
    public double Share { get; }

    /// <summary>The contract that is bought, with the ages of that year. The default is the strategy's own.</summary>
    public Annuity? Annuity { get; init; }

    /// <summary>
    /// The basis of that year. The default is today's, unchanged. A table with an <see cref="Improvement"/>, or one by
    /// calendar year or year of birth, is read from a fixed valuation date, so give one here whose date has moved on.
    /// </summary>
    public Basis? Basis { get; init; }

    /// <summary>Stands for both, where the caller has already priced the offer.</summary>
    internal AnnuityOffer? Offer { get; init; }
}

/// <summary>What a <see cref="RetirementStrategy"/> gives.</summary>
public sealed record StrategyProjection
{
    internal StrategyProjection() { }

    /// <summary>The yearly income from annuitizing all the savings now.</summary>
    public double ImmediateIncome { get; internal init; }

    /// <summary>The yearly annuity income after the last purchase.</summary>
    public double FinalIncome { get; internal init; }

    /// <summary>
    /// The fund return, from −1 to 1, at which the two incomes are equal. Null if there is none, if nothing is bought
    /// after year 0, or if there are contributions.
    /// </summary>
    public double? BreakEvenReturn { get; internal init; }

    /// <summary>The years for which the spending is met in full; the last index of <see cref="Years"/> if it always is.</summary>
    public int FundedYears { get; internal init; }

    /// <summary>For t = 0, 1, … while survival exceeds 1e-9 or something is still planned; at most 200 years.</summary>
    public IReadOnlyList<StrategyYear> Years { get; internal init; } = [];

    /// <summary>What a user should know about how this was valued.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>A year end of a strategy, after its contribution, its withdrawal and its purchase.</summary>
public readonly record struct StrategyYear
{
    /// <summary>The money that is left in the fund.</summary>
    public double Fund { get; internal init; }

    /// <summary>The yearly income of the annuities now held, whether or not it has started.</summary>
    public double AnnuityIncome { get; internal init; }

    /// <summary>What the fund paid towards the spending.</summary>
    public double Withdrawal { get; internal init; }

    /// <summary>The chance that anyone is alive.</summary>
    public double Survival { get; internal init; }
}
