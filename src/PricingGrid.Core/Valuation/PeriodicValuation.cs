namespace PricingGrid.Core;

/// <summary>Values payments on due dates. A death is paid at the end of its period, with the amount as at the period's start.</summary>
internal sealed class PeriodicValuation : Valuation
{
    private readonly Calendar calendar;
    private readonly Deaths deaths = new(),
        partnerDeaths = new();
    private readonly ReducedRefund reducedRefund = new();

    // The solver's prices rise, so a refund goes on from the vectors that its last amount covered in full.
    private Lanes summedClaims,
        summedPaidClaims;
    private int summed;

    private bool isReducedRefund;

    public PeriodicValuation() => calendar = new Calendar(Grid.Times);

    public override bool IsSmooth => false;

    protected override void Lay()
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        if (Terms.Horizon * schedule.PerYear > MostVectors * Column.Width)
            throw Terms.TooSlow();

        calendar.Cover(schedule, Terms.Horizon);
        Grid.Lay(
            Grid.Times.Vectors.Length,
            stride: (double)Column.Width / schedule.PerYear,
            startsAtZero: schedule.Start > 0
        );
        isReducedRefund = Terms.Annuity is { Joint.IsReduced: true, DeathBenefit: Core.CashRefund };
    }

    protected override void Survive()
    {
        if (Terms.Annuity.DeathBenefit is not (Core.CashRefund or DecreasingBequest))
            return;

        // In the last period only deaths before the end of cover count.
        int periods = Terms.CoverEnd > 0 ? Math.Max(1, calendar.EdgeAfter(Terms.CoverEnd)) : 0;
        bool isCut = periods > 0 && (Terms.CoverEndsAtAge || Terms.Annuity.DeathBenefit is DecreasingBequest);
        if (isCut)
            Extra.TakeLivesAt(Terms, Terms.CoverEnd, Terms.CoverEndsAtAge);
        if (isReducedRefund)
        {
            deaths.Follow(Grid.Annuitant, periods, isCut ? Extra.Annuitant : null);
            partnerDeaths.Follow(Grid.Partner, periods, isCut ? Extra.Partner : null);
        }
        else
        {
            deaths.Follow(Grid.Anyone, periods, isCut ? Extra.Anyone : null);
        }
    }

    protected override void Sum(bool isNewBasis)
    {
        ReadOnlySpan<Lanes> due = calendar.Due.Vectors,
            discount = Grid.Discount.Vectors[..due.Length],
            share = Grid.Paying.Vectors[..due.Length];
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < due.Length; i++)
            sum += due[i] * discount[i] * share[i];
        (Income, summed) = (sum.Total(), 0);
        if (Terms.Schedule.CertainEnd > Terms.Schedule.Start)
            Income += CertainExtra();
        if (isReducedRefund)
            reducedRefund.Prepare(deaths, partnerDeaths, Grid.Discount, calendar.Paid, Terms.Annuity.Joint!);
    }

    protected override Worth CashRefund(double amount)
    {
        if (isReducedRefund)
            return reducedRefund.Value(amount);

        ReadOnlySpan<Lanes> alive = deaths.Survival.Vectors[..deaths.Last],
            before = deaths.Survival.Predecessors,
            received = calendar.Paid.Vectors,
            discount = Grid.Discount.Vectors;
        ReadOnlySpan<double> totals = calendar.Paid.Values;
        (int i, Lanes claims, Lanes paidClaims) =
            summed > 0 && totals[summed * Column.Width - 1] <= amount
                ? (summed, summedClaims, summedPaidClaims)
                : default;
        for (; i < alive.Length && totals[i * Column.Width + Column.Width - 1] <= amount; i++)
        {
            Lanes claim = (before[i] - alive[i]) * discount[i];
            (claims, paidClaims) = (claims + claim, paidClaims + claim * received[i]);
        }

        (summed, summedClaims, summedPaidClaims) = (i, claims, paidClaims);
        Lanes owed = Vector512.LessThanOrEqual(received[i], Vector512.Create(amount)) & (deaths[i] * discount[i]);
        return new Worth(
            (amount * claims - paidClaims + owed * (Vector512.Create(amount) - received[i])).Total(),
            (claims + owed).Total()
        );
    }

    protected override Worth Instalments(double amount)
    {
        ReadOnlySpan<Lanes> due = calendar.Due.Vectors,
            received = calendar.Paid.Vectors,
            discount = Grid.Discount.Vectors,
            alive = Grid.Anyone.Vectors;
        Lanes total = Vector512.Create(amount),
            value = Lanes.Zero;
        int i = 0;
        for (; i < due.Length - 1 && (received[i] + due[i])[Column.Width - 1] <= amount; i++)
            value += due[i] * discount[i] * (Lanes.One - alive[i]);

        // The first payment that passes the amount is made in part, and none after the horizon is made here.
        double lanes = calendar.EdgeAfter(Terms.Horizon) + Terms.Schedule.Lag - i * Column.Width;
        Lanes payment = Vector512.LessThan(Lanes.Indices, Vector512.Create(lanes)) & due[i],
            toHeirs = discount[i] * (Lanes.One - alive[i]);
        value += Vector512.Clamp(total - received[i], Lanes.Zero, payment) * toHeirs;
        int inPart = Vector512.IndexOfWhereAllBitsSet(Vector512.GreaterThan(received[i] + payment, total));
        return new Worth(value.Total(), inPart < 0 ? 0 : toHeirs[inPart]);
    }

    protected override double Bequest(double years)
    {
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors,
            ends = Grid.Times.Vectors;
        Lanes value = Lanes.Zero,
            period = Vector512.Create(1.0 / Terms.Schedule.PerYear);
        for (int i = 0; i <= deaths.Last; i++)
            value += deaths[i] * discount[i] * (Lanes.One - Vector512.MaxNative(ends[i] - period, Lanes.Zero) / years);
        return value.Total();
    }

    /// <summary>What the certain period adds by paying in full to the heirs of anyone alive at the start.</summary>
    private double CertainExtra()
    {
        ReadOnlySpan<double> payments = calendar.Due.Values,
            discount = Grid.Discount.Values,
            share = Grid.Paying.Values;
        double aliveAtStart = Grid.Anyone.Values[calendar.Start],
            extra = 0;
        for (
            int i = calendar.Start + Terms.Schedule.Lag,
                end = calendar.EdgeAfter(Terms.Schedule.CertainEnd) + Terms.Schedule.Lag;
            i < end;
            i++
        )
            extra += payments[i] * discount[i] * (aliveAtStart - share[i]);
        return extra;
    }
}
