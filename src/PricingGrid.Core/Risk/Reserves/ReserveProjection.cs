namespace PricingGrid.Core;

/// <summary>The reserves of a contract from year to year, and what pays for a survivor's income.</summary>
public static class ReserveProjection
{
    private const double LeastSurvival = 1e-9;

    /// <summary>An entry for each year in which the chance that anyone is alive exceeds 1e-9, or a payment is certain.</summary>
    /// <exception cref="RefusalException">The contract runs for more than 25,000 years.</exception>
    public static IReadOnlyList<ReserveYear> Of(PricedContract contract, CancellationToken cancellation = default)
    {
        double yearBound = YearBound(contract);
        if (!(yearBound <= Ledger.MaxYears))
            throw Horizon.TooLongFor("a projection");

        double horizon = contract.HorizonFrom(yearBound);
        using Ledger ledger = Ledger.Of(contract, contract.Basis.Interest, horizon);
        using Ledger undiscounted = Ledger.Of(contract, Interest.Force(0), horizon);
        LedgerSurvival[] lives = LedgerSurvival.OfLives(ledger, factors: [1]);

        // The same backward pass gives the reserves; each year's benefits alone, valued at its start; and those without interest.
        var reserves = new Reserves(ledger, lives);
        var yearlyValues = new Reserves(ledger, lives, isYearAlone: true);
        var cashFlows = new Reserves(
            undiscounted,
            LedgerSurvival.OfLives(undiscounted, factors: [1]),
            isYearAlone: true
        );

        // A death in the last period of a table may be paid in the year after it.
        int count = YearCount(ledger, reserves, yearBound);
        if (cashFlows.Expected(count).DeathBenefit > 10 * LeastSurvival * contract.Price)
            count++;

        var years = new ReserveYear[count];
        double money = contract.Income;
        bool isJoint = contract.Lives.Length > 1;
        for (int year = 0; year < count; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            double opening = reserves.Given(year, annuitantLives: true, partnerLives: true);
            double closing = reserves.Given(year + 1, annuitantLives: true, partnerLives: true);
            Liability cashFlow = cashFlows.Expected(year);
            years[year] = new ReserveYear
            {
                Survival = reserves.AnyoneAlive(year),
                Reserve = money * opening,
                AnnuitantOnlyReserve = isJoint
                    ? money * reserves.Given(year, annuitantLives: true, partnerLives: false)
                    : null,
                PartnerOnlyReserve = isJoint
                    ? money * reserves.Given(year, annuitantLives: false, partnerLives: true)
                    : null,
                DeathBenefit = money * LeftToHeirs(ledger, year, isPaymentMade: true),
                ExpectedIncome = money * Math.Max(0, cashFlow.Income),
                ExpectedDeathBenefit = money * Math.Max(0, cashFlow.DeathBenefit),
                PresentValue =
                    money * contract.Basis.Interest.Discount(year) * Math.Max(0, yearlyValues.Expected(year).Total),
                Income = money * SurvivorsIncome(undiscounted, year),
                Interest = money * opening * (1 / ledger.Discount[year] - 1),
                ReserveUsed = money * (opening - closing),
                RefundAccount = contract.Benefits.OnDeath.DeductsIncome
                    ? money * LeftToHeirs(ledger, year, isPaymentMade: false)
                    : null,
            };
        }

        return years;
    }

    /// <summary>A whole number of years by which a projection has ended.</summary>
    internal static double YearBound(PricedContract contract)
    {
        double bound = Math.Max(contract.Schedule.CertainEnd, contract.InstalmentsEnd) + contract.Schedule.Period;
        double depth = Math.Log(contract.Lives.Length / LeastSurvival);
        foreach (SurvivalCurve life in contract.Lives)
            bound = Math.Max(bound, life.NegligibleAfter(from: 0, decay: 0, depth));
        return Math.Floor(bound) + 1;
    }

    /// <summary>The years, below the bound, up to the last in which survival exceeds 1e-9 or a payment is certain.</summary>
    internal static int YearCount(Ledger ledger, Reserves reserves, double bound)
    {
        int last = (int)bound - 1;
        while (
            reserves.AnyoneAlive(last) <= LeastSurvival && ledger.Certain[last] == 0 && ledger.Instalments[last] == 0
        )
            last--;
        return last + 1;
    }

    /// <summary>A year's payments to lives that all survive it, which are the weights of a ledger with no interest.</summary>
    private static double SurvivorsIncome(Ledger undiscounted, int year)
    {
        Lanes sum = Lanes.Zero;
        foreach (
            Lanes weights in undiscounted.IncomeWeights[
                undiscounted.YearStarts[year]..undiscounted.YearStarts[year + 1]
            ]
        )
            sum += weights;
        return undiscounted.Contract.Shares.Both * Vector512.Sum(sum) + undiscounted.Certain[year];
    }

    /// <summary>What a survivor has received by a whole year, with or without a payment in advance that is due then.</summary>
    private static double Received(Ledger ledger, int year, bool isPaymentMade)
    {
        ref readonly Schedule schedule = ref ledger.Contract.Schedule;
        if (ledger.Dates is not { } dates)
            return schedule.PaidBy(Math.Min(year, schedule.End));
        return isPaymentMade ? dates.PaidBy(year * schedule.PerYear) : dates.PaidBeforeYear(year);
    }

    /// <summary>What the last death would leave, before any discount.</summary>
    private static double LeftToHeirs(Ledger ledger, int year, bool isPaymentMade)
    {
        PricedContract contract = ledger.Contract;
        double received = Received(ledger, year, isPaymentMade);
        if (contract.Benefits.OnDeath.PaysInstalments)
            return Math.Max(0, contract.DeathAmount - received);
        if (contract.Benefits.PaysAccruedIncome)
            return year < contract.Schedule.CertainEnd ? 0 : contract.Schedule.AccruedAt(year);
        if (year >= contract.CoverEnd - DeathCover.SameTime)
            return 0;

        double periodStart = ledger.Dates?.TimeOf(year * contract.Schedule.PerYear) ?? year;
        return Math.Max(0, contract.LumpSum(periodStart, received));
    }
}
