namespace PricingGrid.Core;

/// <summary>A contract as sold: its price, and so its refund, stay fixed whatever befalls the basis. Amounts are for a first-year income of 1.</summary>
internal sealed class Sale
{
    // Factors beyond exp(600) leave no room in a double for the money that they multiply.
    private const double LargestExponent = 600;

    private readonly Schedule schedule;

    public Sale(Annuity annuity, Basis basis, Amount amount, double price)
    {
        (Annuity, Basis, Price, Income, schedule) = (
            annuity,
            basis,
            price,
            amount.IncomeAt(price),
            new Schedule(annuity.Payments)
        );
        Lives = annuity.Joint is { } joint ? [annuity.Annuitant, joint.Partner] : [annuity.Annuitant];
        Lifetimes = Array.ConvertAll(Lives, life => basis.Mortality.Lifetimes(life));
        Refund = annuity.DeathBenefit is CashRefund refund ? refund.Share * price : 0;
        InstalmentsEnd = annuity.DeathBenefit is InstalmentRefund ? schedule.TimeToPay(price) : 0;
        CoverEnd = annuity.DeathBenefit switch
        {
            CashRefund => Math.Min(
                Math.Min(annuity.YearsToRefundLimit, schedule.End),
                schedule.PerYear == 0 ? schedule.TimeToPay(Refund) : double.PositiveInfinity
            ),
            DecreasingBequest bequest => bequest.Years,
            _ => 0,
        };
        if (annuity.DeathBenefit is DecreasingBequest falling)
            BequestFall = falling.Base == BequestBase.Premium ? price / falling.Years : 1;
    }

    public Annuity Annuity { get; }

    public Basis Basis { get; }

    public double Price { get; }

    /// <summary>The first year's income in money, by which every amount is scaled at the end.</summary>
    public double Income { get; }

    public ref readonly Schedule Schedule => ref schedule;

    /// <summary>The annuitant, and then any partner.</summary>
    public Life[] Lives { get; }

    /// <summary>The lifetimes of each of the <see cref="Lives"/>.</summary>
    public Lifetime[][] Lifetimes { get; }

    /// <summary>A cash refund before any income is taken off it; 0 if there is none.</summary>
    public double Refund { get; }

    /// <summary>A death from then on leaves no lump sum.</summary>
    public double CoverEnd { get; }

    /// <summary>When a steady flow would have paid an instalment refund; 0 if there is none.</summary>
    public double InstalmentsEnd { get; }

    /// <summary>Whether money changes hands only on due dates.</summary>
    public bool IsPeriodic => schedule.PerYear > 0 && !Annuity.Payments.Proportion;

    /// <summary>Whether the first of two deaths lowers the income.</summary>
    public bool IsReduced => Annuity.Joint is { IsReduced: true };

    /// <summary>The years between due dates; 0 for a continuous income.</summary>
    public double Period => schedule.PerYear == 0 ? 0 : 1.0 / schedule.PerYear;

    private double BequestFall { get; }

    /// <summary>The contract at its price, or null if it is not viable.</summary>
    public static Sale? Of(Annuity annuity, Basis basis, Amount amount = default) =>
        Pricer.Price(annuity, basis, amount) is { IsViable: true } price
            ? new Sale(annuity, basis, amount, price.Value)
            : null;

    public static RefusalException TooLong(string what) =>
        new(
            "basis",
            $"On this basis the contract runs too long for {what}: the lives, or the payments that outlast them, go on for thousands of years.",
            RefusalCause.TooSlow
        );

    /// <summary>The share of the income while only this one of the <see cref="Lives"/> is left.</summary>
    public double ShareOf(int life) =>
        Annuity.Joint is { } joint
            ? life == 0
                ? joint.AnnuitantShare
                : joint.PartnerShare
            : 1;

    /// <summary>The lump sum as at a time within the cover, when this much income has been received. It is negative once a refund is used up.</summary>
    public double LumpSum(double time, double received) =>
        BequestFall > 0 ? BequestFall * (CoverEnd - time) : Refund - received;

    /// <summary>The lump sum's change a year under a continuous income at this rate.</summary>
    public double LumpSumSlope(double rate) => BequestFall > 0 ? -BequestFall : -rate;

    /// <summary>The unshocked chance that anyone is alive.</summary>
    public double AnyoneAlive(double time) =>
        Lives.Aggregate(0.0, (anyone, life) => anyone + (1 - anyone) * Basis.Mortality.Survival(life, time));

    /// <summary>The time past which nothing matters; infinite if there is none, or if amounts overflow before it.</summary>
    /// <param name="from">The last time from which the benefits are valued.</param>
    /// <param name="factor">The least factor on mortality, at most 1.</param>
    /// <param name="moment">2 if the squares of present values matter.</param>
    /// <param name="forLife">Whether a level amount is also paid while anyone lives, whatever the term.</param>
    public double Horizon(double from, double factor, int moment = 1, bool forLife = false)
    {
        double growth = schedule.Escalation.Growth,
            slowest = forLife || CoverEnd > 0 ? Math.Max(0, growth) : growth,
            lastDeath = 0;
        foreach (Life life in Lives)
        {
            Life shocked = life with
            {
                MortalityMultiplier = Math.Max(double.Epsilon, life.MortalityMultiplier * factor),
            };
            lastDeath = Math.Max(
                lastDeath,
                Terms.Reach(Basis, shocked, Math.Max(from, schedule.Start + Period), slowest, moment)
            );
        }

        double horizon = Math.Min(lastDeath, forLife ? lastDeath : Math.Max(schedule.End, CoverEnd));
        horizon = Math.Max(Math.Max(horizon, from), Math.Max(schedule.CertainEnd, schedule.Start + Period));
        if (InstalmentsEnd > horizon)
            horizon = schedule.Start + Math.Ceiling(Math.Max(horizon, Basis.Interest.LastKink) - schedule.Start);
        double exponent = Math.Max(0, growth * horizon) + Math.Max(0, -Basis.Interest.ExponentAt(horizon));
        return moment * exponent <= LargestExponent ? horizon : double.PositiveInfinity;
    }

    /// <summary>The value at time 0 of the instalments for the years after a <see cref="Horizon"/>.</summary>
    public double LateInstalmentsValue(double horizon)
    {
        if (InstalmentsEnd <= horizon)
            return 0;
        var terms = new Terms();
        terms.Set(Annuity, Basis);
        terms.MoveHorizon(horizon);
        return LateInstalments.Value(terms, new Sample(), Price).Value;
    }

    /// <summary>The first later time at which payments, interest or survival are not smooth.</summary>
    public double NextKink(double time)
    {
        // A contract has a lump sum or instalments, never both.
        double next = Math.Min(
            Basis.Interest.NextKink(time),
            schedule.NextKink(time, Math.Max(CoverEnd, InstalmentsEnd))
        );
        foreach (Life life in Lives)
            next = Math.Min(next, Basis.Mortality.NextKink(life, time));
        return next;
    }

    /// <summary>As <see cref="Lifetime.PanelsPerYear"/>, for all the lives together, and for the discount factor and its square.</summary>
    public double PanelsPerYear(double from, double time, double leastFactor, double mostFactor)
    {
        double pace = 2 * Math.Abs(Basis.Interest.ForwardAt(time)) / GaussLegendre.ExponentPerPanel;
        foreach (Lifetime[] life in Lifetimes)
        {
            double fastest = 0;
            foreach (Lifetime lifetime in life)
                fastest = Math.Max(fastest, lifetime.PanelsPerYear(from, time, leastFactor, mostFactor));
            pace += fastest;
        }

        // A panel must still move the clock on.
        return Math.Min(pace, 1e14 / time);
    }
}
