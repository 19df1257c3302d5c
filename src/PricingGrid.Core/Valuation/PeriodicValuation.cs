namespace PricingGrid.Core;

/// <summary>Values payments on due dates. A death is paid at the end of its period, with the amount as at the period's start.</summary>
internal sealed class PeriodicValuation : Valuation
{
    private readonly DueDates dates;

    // The last deaths; or the annuitant's and the partner's, where a refund depends on both.
    private readonly CoveredDeaths deaths = new();
    private readonly CoveredDeaths partnerDeaths = new();
    private readonly ReducedRefundValuation reducedRefund = new();

    private Column expectedShare = null!;

    // The solver's prices rise, so a refund goes on from the vectors that its last amount covered in full.
    private Lanes claimsSummed;
    private Lanes claimsTimesReceivedSummed;
    private int vectorsSummed;

    public PeriodicValuation() => dates = new DueDates(Grid.Times);

    public override bool IsSmooth => false;

    /// <summary>The edge of the start, or of time 0 if the income has started.</summary>
    private int StartEdge => Math.Max(0, dates.StartEdge);

    protected override void BuildGrid()
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        if (Terms.Horizon * schedule.PerYear > MaxVectors * Column.Width)
            throw Horizon.TooSlow();

        dates.ExtendTo(schedule, Terms.Horizon);
        Grid.NewTimes(
            Grid.Times.Vectors.Length,
            stride: (double)Column.Width / schedule.PerYear,
            startsAtZero: schedule.Start != 0
        );
    }

    protected override void PrepareSurvival()
    {
        ref readonly Benefits benefits = ref Terms.Benefits;
        expectedShare = Grid.ExpectedShare(benefits.Shares, annuitantAtStart: Grid.Annuitant.Values[StartEdge]);
        if (!benefits.OnDeath.IsLumpSum)
            return;

        // In the last period only deaths before the end of cover count.
        int periods = Terms.CoverEnd > 0 ? Math.Max(1, dates.EdgeAtOrAfter(Terms.CoverEnd)) : 0;
        bool mayEndWithinPeriod = periods > 0 && Terms.CoverEndsInLife;
        if (mayEndWithinPeriod)
            OffGrid.TakeSurvivalAt(Terms, Terms.CoverEnd, Terms.CoverEndsAtAge);
        if (!benefits.RefundDependsOnFirstDeath)
        {
            deaths.Set(Grid.Anyone, periods, mayEndWithinPeriod ? OffGrid.Anyone : null);
            return;
        }

        deaths.Set(Grid.Annuitant, periods, mayEndWithinPeriod ? OffGrid.Annuitant : null);
        partnerDeaths.Set(Grid.Partner, periods, mayEndWithinPeriod ? OffGrid.Partner : null);
        reducedRefund.Set(deaths, partnerDeaths);
    }

    protected override void SumIncome(bool isNewInterest)
    {
        vectorsSummed = 0;
        if (Terms.Contract.UsesWoolhouse)
            Income = CertainPayments(lessLifePayments: false) + LifePaymentsByWoolhouse();
        else if (Terms.Schedule.HasCertainPeriod)
            Income = LifePayments() + CertainPayments(lessLifePayments: true);
        else
            Income = LifePayments();
    }

    protected override double LumpSumOfOne()
    {
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        ReadOnlySpan<Lanes> periodEnds = Grid.Times.Vectors;
        Lanes period = Vector512.Create(Terms.Schedule.Period);
        double runOffRate = Terms.Contract.OnDeath.RunOffRate;
        Lanes value = Lanes.Zero;
        for (int i = 0; i <= deaths.LastVector; i++)
        {
            Lanes periodStart = Vector512.MaxNative(periodEnds[i] - period, Lanes.Zero);
            value += deaths[i] * discount[i] * (Lanes.One - periodStart * runOffRate);
        }

        return value.Total();
    }

    /// <summary>A claim is the value of 1 paid for a period's deaths. The refund is Σ claim × (amount − received), while that is positive.</summary>
    protected override ValueAndSlope LumpSumLessIncome(double amount)
    {
        if (Terms.Benefits.Shares.ChangeOnFirstDeath)
            return reducedRefund.Value(amount, Terms.Benefits.Shares, dates, Grid.Discount);

        ReadOnlySpan<Lanes> aliveAtEnd = deaths.Survival.Vectors[..deaths.LastVector];
        ReadOnlySpan<Lanes> aliveAtStart = deaths.Survival.Predecessors;
        ReadOnlySpan<Lanes> received = dates.PaidBefore.Vectors;
        ReadOnlySpan<double> receivedByEdge = dates.PaidBefore.Values;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;

        bool canResume = vectorsSummed > 0 && receivedByEdge[vectorsSummed * Column.Width - 1] <= amount;
        int i = canResume ? vectorsSummed : 0;
        Lanes claims = canResume ? claimsSummed : Lanes.Zero;
        Lanes claimsTimesReceived = canResume ? claimsTimesReceivedSummed : Lanes.Zero;
        for (; i < aliveAtEnd.Length && receivedByEdge[(i + 1) * Column.Width - 1] <= amount; i++)
        {
            Lanes claim = (aliveAtStart[i] - aliveAtEnd[i]) * discount[i];
            claims += claim;
            claimsTimesReceived += claim * received[i];
        }

        vectorsSummed = i;
        claimsSummed = claims;
        claimsTimesReceivedSummed = claimsTimesReceived;

        // The refund is used up, or the cover ends, within the next vector. The mask makes the used-up periods 0.
        Lanes lastClaims = Vector512.LessThanOrEqual(received[i], Vector512.Create(amount)) & (deaths[i] * discount[i]);
        Lanes value = amount * claims - claimsTimesReceived + lastClaims * (Vector512.Create(amount) - received[i]);
        return new ValueAndSlope(value.Total(), (claims + lastClaims).Total());
    }

    protected override ValueAndSlope InstalmentsToHorizon(double amount)
    {
        ReadOnlySpan<Lanes> due = dates.Due.Vectors;
        ReadOnlySpan<Lanes> received = dates.PaidBefore.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors;
        Lanes value = Lanes.Zero;
        int i = 0;
        for (; i < due.Length - 1 && (received[i] + due[i])[Column.Width - 1] <= amount; i++)
            value += due[i] * discount[i] * (Lanes.One - alive[i]);

        // The first payment that passes the amount is made in part, and none after the horizon is made here.
        double lanesToHorizon = dates.EdgeAtOrAfter(Terms.Horizon) + Terms.Schedule.Lag - i * Column.Width;
        Lanes payment = Vector512.LessThan(Lanes.Indices, Vector512.Create(lanesToHorizon)) & due[i];
        Lanes valueToHeirs = discount[i] * (Lanes.One - alive[i]);
        Lanes total = Vector512.Create(amount);
        value += Vector512.Clamp(total - received[i], Lanes.Zero, payment) * valueToHeirs;

        int partPayment = Vector512.IndexOfWhereAllBitsSet(Vector512.GreaterThan(received[i] + payment, total));
        return new ValueAndSlope(value.Total(), partPayment < 0 ? 0 : valueToHeirs[partPayment]);
    }

    /// <summary>Σ payment × discount × expected share, as if there were no certain period.</summary>
    private double LifePayments()
    {
        ReadOnlySpan<Lanes> due = dates.Due.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors[..due.Length];
        ReadOnlySpan<Lanes> share = expectedShare.Vectors[..due.Length];
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < due.Length; i++)
            sum += due[i] * discount[i] * share[i];
        return sum.Total();
    }

    /// <summary>The certain period, which is paid in full once it has begun; or only what that adds to <see cref="LifePayments"/>.</summary>
    private double CertainPayments(bool lessLifePayments)
    {
        ReadOnlySpan<double> due = dates.Due.Values;
        ReadOnlySpan<double> discount = Grid.Discount.Values;
        ReadOnlySpan<double> share = expectedShare.Values;
        double begins = Grid.ChanceOfStarting(Terms.Benefits.Shares, StartEdge);
        double value = 0;
        for (int edge = Math.Max(0, dates.FirstPaymentEdge), end = dates.FirstUncertainEdge; edge < end; edge++)
            value += due[edge] * discount[edge] * (lessLifePayments ? begins - share[edge] : begins);
        return value;
    }

    private double LifePaymentsByWoolhouse()
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        ReadOnlySpan<double> discount = Grid.Discount.Values;
        ReadOnlySpan<double> share = expectedShare.Values;
        double value = 0;
        for (int edge = dates.EdgeAtOrAfter(schedule.CertainEnd); edge < share.Length; edge += schedule.PerYear)
        {
            (double opening, double closing) = Woolhouse.PaymentsOfYear(schedule, dates, edge, Terms.Interest);
            value += opening * discount[edge] * share[edge];

            // Past the grid, nobody is left to pay.
            int closingEdge = edge + schedule.PerYear;
            if (closingEdge < share.Length)
                value += closing * discount[closingEdge] * share[closingEdge];
        }

        return value;
    }
}
