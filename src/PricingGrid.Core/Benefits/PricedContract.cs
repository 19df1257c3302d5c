namespace PricingGrid.Core;

/// <summary>
/// A contract as sold. Its price, and so its refund, stay fixed whatever befalls the basis. Cash flows, reserves, the risk
/// margin, the distribution and a pool all start from one. It is immutable, and safe on any thread.
/// </summary>
public sealed class PricedContract
{
    // Listed when first asked for, since a valuation never needs them. Two threads would make equal lists.
    private WeightedLifetime[][]? lifetimes;

    private PricedContract(
        Annuity annuity,
        Basis basis,
        ResolvedContract contract,
        double price,
        double income,
        WeightedLifetime[][]? lifetimes = null
    )
    {
        Annuity = annuity;
        Basis = basis;
        Contract = contract;
        Price = price;
        Income = income;
        Lives = contract.Partner is { } partner ? [contract.Annuitant, partner] : [contract.Annuitant];
        this.lifetimes = lifetimes;

        ref readonly DeathCover cover = ref contract.OnDeath;
        DeathAmount = cover.AmountAt(price, Size).Value;
        InstalmentsEnd = cover.PaysInstalments ? Math.Max(0, Schedule.TimeToPay(DeathAmount)) : 0;

        // A continuous income uses up a refund at a known moment.
        bool isUsedUpInTime = cover.DeductsIncome && Schedule.PerYear == 0;
        CoverEnd = isUsedUpInTime ? Math.Clamp(Schedule.TimeToPay(DeathAmount), 0, cover.End) : cover.End;
    }

    /// <summary>The contract's terms.</summary>
    public Annuity Annuity { get; }

    /// <summary>What is assumed.</summary>
    public Basis Basis { get; }

    /// <summary>The single premium for each unit of first-year income.</summary>
    public double Price { get; }

    /// <summary>The first year's income: money a year.</summary>
    public double Income { get; }

    /// <summary>The single premium: money.</summary>
    public double Premium => Price * Income;

    // Every amount below is for a first-year income of 1, and is scaled by the income at the end.

    internal ResolvedContract Contract { get; }

    internal ref readonly Benefits Benefits => ref Contract.Benefits;

    internal ref readonly Schedule Schedule => ref Contract.Schedule;

    internal ref readonly SurvivorShares Shares => ref Contract.Benefits.Shares;

    internal Amount Size => Amount.UncheckedIncome(Income);

    /// <summary>The annuitant's survival, and then any partner's.</summary>
    internal SurvivalCurve[] Lives { get; }

    /// <summary>The lifetimes of each of the <see cref="Lives"/>.</summary>
    internal WeightedLifetime[][] Lifetimes => lifetimes ??= Array.ConvertAll(Lives, life => life.Lifetimes());

    /// <summary>The death benefit's amount at this price, before any income or run-off is taken off it.</summary>
    internal double DeathAmount { get; }

    /// <summary>A death from then on leaves no lump sum.</summary>
    internal double CoverEnd { get; }

    /// <summary>When a steady flow would have paid all the instalments; 0 if there are none.</summary>
    internal double InstalmentsEnd { get; }

    /// <summary>The contract at its own price, or null if it is not viable.</summary>
    /// <exception cref="RefusalException">The terms have no meaning together.</exception>
    public static PricedContract? Of(Annuity annuity, Basis basis, Amount amount = default) =>
        Pricer.Price(annuity, basis, amount) is { IsViable: true } price
            ? AtPrice(annuity, basis, price.Value, amount)
            : null;

    /// <summary>The contract sold at any price, such as one that the market quotes.</summary>
    /// <param name="annuity">The terms.</param>
    /// <param name="basis">What is assumed.</param>
    /// <param name="price">The single premium for each unit of first-year income.</param>
    /// <param name="amount">The contract's size.</param>
    /// <exception cref="RefusalException">The terms have no meaning together.</exception>
    public static PricedContract AtPrice(Annuity annuity, Basis basis, double price, Amount amount = default)
    {
        if (!(price > 0 && double.IsFinite(price)))
            throw new ArgumentOutOfRangeException(nameof(price), price, "price must be a positive number.");
        return new PricedContract(annuity, basis, ResolvedContract.Of(annuity, basis), price, amount.IncomeAt(price));
    }

    /// <summary>A contract in force, as one whose schedule starts in the past. Only its value and its cash flows are asked of it.</summary>
    /// <param name="contract">The contract.</param>
    /// <param name="basis">What is assumed.</param>
    /// <param name="spare">Filled again to save allocating one. The result is then good only until its next use.</param>
    internal static PricedContract InForce(ContractInForce contract, Basis basis, ResolvedContract? spare = null)
    {
        Annuity annuity = contract.Annuity;
        if (basis.Approximation == Approximation.Woolhouse)
            throw Woolhouse.RefusalInForce();
        if (annuity.PremiumYears is not null)
            throw new RefusalException(
                "annuity.PremiumYears",
                "Future premiums are not valued, so a contract in force cannot have premiumYears."
            );
        if (
            contract.YearsSinceStart is not null
            && (annuity.Payments.DeferralYears > 0 || annuity.Payments.StartAge is not null)
        )
            throw new RefusalException(
                annuity.StartParameter,
                "The income has one start, and it is already given as a time in the past."
            );

        var benefits = new Benefits(annuity, contract.Start, contract.YearsSinceIssue ?? Math.Max(0, -contract.Start));
        if (contract.Premium is null && (benefits.OnDeath.IsRefund || benefits.OnDeath.PerPrice > 0))
            throw new RefusalException(
                nameof(contract.Premium),
                "It is required, since the death benefit depends on what was paid for the contract."
            );

        double firstYearIncome = FirstYearIncome(contract.Income, benefits.Schedule);
        if (contract.Received is { } received)
            benefits = benefits.WithFurtherIncomeReceived(received / firstYearIncome - benefits.Schedule.PaidSoFar);

        double price = (contract.Premium ?? 0) / firstYearIncome;
        return new PricedContract(
            annuity,
            basis,
            ResolvedContract.Of(benefits, annuity, basis.Mortality, spare),
            price,
            firstYearIncome
        );
    }

    /// <summary>The same contract sold at another price.</summary>
    internal PricedContract WithPrice(double price, Amount amount) =>
        new(Annuity, Basis, Contract, price, amount.IncomeAt(price), Lifetimes);

    /// <summary>The lump sum for a death at a time within the cover, when this much income has been received. It is negative once a refund is used up.</summary>
    internal double LumpSum(double time, double received) => Contract.OnDeath.LumpSum(DeathAmount, time, received);

    /// <summary>The same for a death in a period, which is as at the period's start.</summary>
    internal double LumpSumIn(DueDates dates, int period) => LumpSum(dates.TimeOf(period), dates.PaidBy(period));

    /// <summary>The lump sum's change a year under a continuous income at this rate.</summary>
    internal double LumpSumSlope(double incomeRate) => Contract.OnDeath.LumpSumSlope(DeathAmount, incomeRate);

    /// <summary>What heirs are paid at an edge. Instalments after the horizon are left to <see cref="LateInstalmentsValue"/>.</summary>
    internal double InstalmentAt(DueDates dates, int edge, double horizon) =>
        Contract.OnDeath.PaysInstalments && edge < dates.EdgeAtOrAfter(horizon) + Schedule.Lag
            ? dates.DueTowards(DeathAmount, edge)
            : 0;

    /// <summary>The unshocked chance that anyone is alive.</summary>
    internal double AnyoneAlive(double time)
    {
        double annuitant = Contract.Annuitant.At(time);
        return annuitant + (1 - annuitant) * (Contract.Partner?.At(time) ?? 0);
    }

    /// <summary>The unshocked chance that a certain period, or a contingent pension, begins.</summary>
    internal double ChanceOfStarting()
    {
        double start = Math.Max(0, Schedule.Start);
        return Shares.ChanceOfStarting(Contract.Annuitant.At(start), Contract.Partner?.At(start) ?? 0);
    }

    /// <summary>The time past which nothing matters; infinite if there is none, or if amounts overflow before it.</summary>
    /// <param name="from">The last time from which the benefits are valued.</param>
    /// <param name="factor">The least factor on mortality, at most 1.</param>
    /// <param name="moment">2 if the squares of present values matter.</param>
    /// <param name="forLife">Whether a level amount is also paid while anyone lives, whatever the term.</param>
    internal double HorizonFrom(double from, double factor = 1, int moment = 1, bool forLife = false)
    {
        double growth = forLife ? Math.Max(0, Benefits.Growth) : Benefits.Growth;
        double firstPeriodEnd = Math.Max(from, Schedule.Start + Schedule.Period);
        double lastDeath = 0;
        foreach (SurvivalCurve life in Lives)
            lastDeath = Math.Max(
                lastDeath,
                Horizon.OfLife(
                    factor == 1 ? life : life.Shocked(factor),
                    Basis.Interest,
                    firstPeriodEnd,
                    growth,
                    moment
                )
            );

        double horizon = Math.Max(Horizon.OfContract(Benefits, lastDeath), forLife ? Math.Max(from, lastDeath) : from);
        if (InstalmentsEnd > horizon)
            horizon = Horizon.BeforeLateInstalments(Schedule, Basis.Interest, horizon);
        return Horizon.Overflows(Schedule, Basis.Interest, horizon, moment) ? double.PositiveInfinity : horizon;
    }

    /// <summary>The value at time 0 of the instalments after a horizon from <see cref="HorizonFrom"/>.</summary>
    internal double LateInstalmentsValue(double horizon) =>
        InstalmentsEnd <= horizon
            ? 0
            : new LateInstalments(Schedule, horizon, Basis.Interest, bump: null, new BasisGrid())
                .Value(DeathAmount)
                .Value;

    /// <summary>The first later time at which payments, interest or survival are not smooth.</summary>
    internal double NextKink(double time)
    {
        // A contract has a lump sum or instalments, never both.
        double next = Math.Min(
            Basis.Interest.NextKink(time),
            Schedule.NextKink(time, Math.Max(CoverEnd, InstalmentsEnd))
        );
        foreach (SurvivalCurve life in Lives)
            next = Math.Min(next, life.NextKink(time));
        return next;
    }

    /// <summary>As <see cref="Lifetime.PanelsPerYearUnderShocks"/>, for all the lives together, and for the discount factor and its square.</summary>
    internal double PanelsPerYear(double from, double time, double leastFactor = 1, double mostFactor = 1)
    {
        double panels = 2 * Math.Abs(Basis.Interest.ForwardAt(time)) / GaussLegendre.ExponentPerPanel;
        foreach (WeightedLifetime[] life in Lifetimes)
        {
            double forThisLife = 0;
            foreach ((_, Lifetime lifetime) in life)
                forThisLife = Math.Max(
                    forThisLife,
                    lifetime.PanelsPerYearUnderShocks(from, time, leastFactor, mostFactor)
                );
            panels += forThisLife;
        }

        // A panel must still move the clock on.
        return Math.Min(panels, 1e14 / time);
    }

    private static double FirstYearIncome(double incomeOfNextPayment, in Schedule schedule)
    {
        double factor = schedule.Escalation.IncomeIn(schedule.YearOfNextPayment);
        if (factor > 0)
            return incomeOfNextPayment / factor;
        if (schedule.IncomeEnd <= 0)
            return incomeOfNextPayment;
        throw new RefusalException(
            "annuity.Payments.Escalation.Steps",
            "The factor of the next payment is 0, so later payments cannot follow from its income."
        );
    }
}
