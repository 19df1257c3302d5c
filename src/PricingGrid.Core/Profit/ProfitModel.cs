namespace PricingGrid.Core;

/// <summary>
/// Projects one contract's earnings at any price. The cash flows come from a ledger on the best estimate. The reserves come
/// from one on the reserve basis, with each state weighted by its best-estimate chance. Only the death benefit depends on
/// the price, so where the ledgers' nodes do not either, they and their survival are kept from one price to the next.
/// </summary>
internal sealed class ProfitModel : IDisposable
{
    // What is expected after the lives have fallen by this exponent is below 1e-12 of the price.
    private const double Depth = 28;

    // Instalments after this many years are paid as one sum, at their value then.
    private const double LongestInstalments = 1000;

    private readonly Amount amount;
    private readonly PricedContract onBestEstimate;
    private readonly PricedContract onReserveBasis;
    private readonly double lastYearOfLives;

    private LedgerAndLives? bestEstimate;
    private LedgerAndLives? statutory;
    private double horizon;
    private double price = double.NaN;

    // By year, for a first-year income of 1: the reserve at its start, and its benefits valued at its start.
    private Liability[] reserves = [];
    private Liability[] benefits = [];
    private double[] anyoneAlive = [];

    public ProfitModel(Annuity annuity, Basis basis, Amount amount)
    {
        Rules = basis.Profit
            ?? throw new RefusalException("basis.Profit", "It is required: the reserve basis and the hurdle rate.");
        Arguments.ThrowFirst(Rules.Refusals(basis));

        this.amount = amount;
        onBestEstimate = PricedContract.AtPrice(annuity, basis, price: 1, amount);
        onReserveBasis = OnReserveBasis(annuity, Rules, amount);

        // Earnings are discounted at the hurdle rate, which may be 0, so they are followed for as long as anyone lives.
        ref readonly Benefits terms = ref onBestEstimate.Benefits;
        double firstPeriodEnd = terms.Schedule.Start + terms.Schedule.Period;
        foreach (SurvivalCurve life in onBestEstimate.Lives)
            lastYearOfLives = Math.Max(
                lastYearOfLives,
                life.NegligibleAfter(firstPeriodEnd, -Math.Max(0, terms.Growth), Depth)
            );
        if (basis.Expenses.PerYear == 0)
            lastYearOfLives = Horizon.OfContract(terms, lastYearOfLives);
        if (!(lastYearOfLives <= Ledger.MaxYears))
            throw Horizon.TooLongFor("a profit test");
    }

    public Profit Rules { get; }

    public ref readonly DeathCover OnDeath => ref onBestEstimate.Contract.OnDeath;

    private Expenses Expenses => onBestEstimate.Basis.Expenses;

    /// <summary>The contract on the reserve basis. A refusal says that it comes from there.</summary>
    public static PricedContract OnReserveBasis(Annuity annuity, Profit rules, Amount amount)
    {
        try
        {
            return PricedContract.AtPrice(annuity, rules.ReserveBasis, price: 1, amount);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(refusal.ParameterName, $"On the reserveBasis: {refusal.Message}", refusal.Cause);
        }
    }

    /// <summary>What a contract costs the shareholders at the hurdle rate, before tax and for a first-year income of 1.</summary>
    public HurdleCosts CostsAt(double price)
    {
        Project(price);
        double[] yearlyDiscount = bestEstimate!.Ledger.Discount;
        double hurdleDiscount = 1 / (1 + Rules.HurdleRate);

        // Earnings are linear in the reserves and the benefits, so each part can be run through them alone.
        var income = ProfitYear.OfSale(Rules, premium: 0, expenses: 0, reserves[0].Income);
        var death = ProfitYear.OfSale(Rules, premium: 0, expenses: 0, reserves[0].DeathBenefit);
        double incomeEarnings = income.Earnings;
        double deathEarnings = death.Earnings;
        double yearlyExpenseFactor = 0;
        double discount = 1;
        for (int year = 0; year < benefits.Length; year++)
        {
            double growth = 1 / yearlyDiscount[year];
            discount *= hurdleDiscount;
            income = income.Next(
                Rules,
                benefits[year].Income * growth,
                expenses: 0,
                growth - 1,
                reserves[year + 1].Income
            );
            death = death.Next(
                Rules,
                benefits[year].DeathBenefit * growth,
                expenses: 0,
                growth - 1,
                reserves[year + 1].DeathBenefit
            );
            incomeEarnings += discount * income.Earnings;
            deathEarnings += discount * death.Earnings;
            yearlyExpenseFactor += discount * anyoneAlive[year] * growth;
        }

        ValueAndSlope moneyExpenses = amount.PerIncome(Expenses.Upfront + Expenses.PerYear * yearlyExpenseFactor);
        double afterTax = 1 - Rules.TaxRate;
        return new HurdleCosts(
            Fixed: moneyExpenses.Value - incomeEarnings / afterTax,
            DeathBenefit: -deathEarnings / afterTax,
            PremiumKept: 1 - Expenses.PremiumShare - moneyExpenses.Slope
        );
    }

    /// <summary>Every year in money, until nothing at all is left.</summary>
    public ProfitYear[] YearsAt(double price)
    {
        Project(price);
        double income = amount.IncomeAt(price);
        double premium = amount.PremiumAt(price);
        double[] yearlyDiscount = bestEstimate!.Ledger.Discount;
        var years = new ProfitYear[reserves.Length];
        years[0] = ProfitYear.OfSale(
            Rules,
            premium,
            Expenses.PremiumShare * premium + Expenses.Upfront,
            income * reserves[0].Total
        );
        for (int year = 0; year < benefits.Length; year++)
        {
            double growth = 1 / yearlyDiscount[year];
            double expense = Expenses.PerYear * anyoneAlive[year];
            years[year + 1] = years[year]
                .Next(
                    Rules,
                    income * benefits[year].Total * growth,
                    expense * growth,
                    growth - 1,
                    income * reserves[year + 1].Total
                );
        }

        return years;
    }

    public void Dispose()
    {
        bestEstimate?.Ledger.Dispose();
        statutory?.Ledger.Dispose();
    }

    private void Project(double nextPrice)
    {
        if (nextPrice == price || (bestEstimate is not null && !OnDeath.Exists))
            return;

        price = nextPrice;
        PricedContract sold = onBestEstimate.WithPrice(price, amount);
        PricedContract reserved = onReserveBasis.WithPrice(price, amount);
        bool hasFixedNodes = sold.Benefits.IsPeriodic && sold.InstalmentsEnd + 1 <= horizon;
        if (hasFixedNodes && bestEstimate?.Ledger is PeriodicLedger first && statutory?.Ledger is PeriodicLedger second)
        {
            first.Reprice(sold);
            second.Reprice(reserved);
            TakeDeathBenefitAgain();
        }
        else
        {
            MakeLedgers(sold, reserved);
            TakeEveryYear();
        }
    }

    private void TakeEveryYear()
    {
        (Reserves cashFlows, Reserves statutoryReserves) = RollBack(isDeathBenefitAlone: false);
        for (int year = 0; year < benefits.Length; year++)
        {
            reserves[year] = statutoryReserves.Expected(year);
            benefits[year] = cashFlows.Expected(year);
            anyoneAlive[year] = cashFlows.AnyoneAlive(year);
        }
    }

    private void TakeDeathBenefitAgain()
    {
        (Reserves cashFlows, Reserves statutoryReserves) = RollBack(isDeathBenefitAlone: true);
        for (int year = 0; year < benefits.Length; year++)
        {
            reserves[year] = reserves[year] with { DeathBenefit = statutoryReserves.Expected(year).DeathBenefit };
            benefits[year] = benefits[year] with { DeathBenefit = cashFlows.Expected(year).DeathBenefit };
        }
    }

    private (Reserves CashFlows, Reserves Statutory) RollBack(bool isDeathBenefitAlone)
    {
        var cashFlows = new Reserves(
            bestEstimate!.Ledger,
            bestEstimate.Lives,
            isYearAlone: true,
            chancesFrom: null,
            isDeathBenefitAlone
        );
        var statutoryReserves = new Reserves(
            statutory!.Ledger,
            statutory.Lives,
            isYearAlone: false,
            chancesFrom: cashFlows,
            isDeathBenefitAlone
        );
        return (cashFlows, statutoryReserves);
    }

    private void MakeLedgers(PricedContract sold, PricedContract reserved)
    {
        double lastYear = Math.Max(lastYearOfLives, Math.Min(sold.InstalmentsEnd + 1, LongestInstalments));
        Dispose();
        horizon = HorizonOfBoth(sold, reserved, lastYear);
        bestEstimate = new LedgerAndLives(Ledger.Of(sold, sold.Basis.Interest, horizon), mayOutliveTable: false);
        statutory = new LedgerAndLives(Ledger.Of(reserved, reserved.Basis.Interest, horizon), mayOutliveTable: true);
        int years = bestEstimate.Ledger.Years;
        reserves = new Liability[years + 1];
        benefits = new Liability[years];
        anyoneAlive = new double[years];
    }

    /// <summary>The reserve basis must value those who are left in the last year, and it may let them live much longer.</summary>
    private static double HorizonOfBoth(PricedContract sold, PricedContract reserved, double lastYear)
    {
        double horizon = reserved.HorizonFrom(lastYear);
        if (double.IsInfinity(horizon))
            throw new RefusalException(
                "basis.Profit.ReserveBasis",
                "On it the reserve does not converge: interest and mortality together must exceed the income's growth.",
                RefusalCause.Divergent
            );
        return sold.InstalmentsEnd > horizon
            ? Horizon.BeforeLateInstalments(sold.Schedule, sold.Basis.Interest, horizon)
            : horizon;
    }

    private sealed class LedgerAndLives(Ledger ledger, bool mayOutliveTable)
    {
        public Ledger Ledger => ledger;

        public LedgerSurvival[] Lives { get; } = LedgerSurvival.OfLives(ledger, factors: [1], mayOutliveTable);
    }
}

/// <summary>
/// A contract's value of new business, before tax and for a first-year income of 1, is
/// <code>PremiumKept × price − Fixed − DeathBenefit</code>
/// </summary>
/// <param name="Fixed">The cost of the income and of the expenses that do not grow with the price.</param>
/// <param name="DeathBenefit">The cost of the death benefit at the price in hand.</param>
/// <param name="PremiumKept">What is left of each unit of premium after the expenses that grow with it.</param>
internal readonly record struct HurdleCosts(double Fixed, double DeathBenefit, double PremiumKept)
{
    /// <summary>By how much a price falls short of the costs.</summary>
    public double Shortfall(double price) => Fixed + DeathBenefit - PremiumKept * price;
}
