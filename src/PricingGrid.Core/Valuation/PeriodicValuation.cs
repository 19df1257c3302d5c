namespace PricingGrid.Core;

/// <summary>Values payments on due dates. A death is paid at the end of its period, with the amount as at the period's start.</summary>
internal sealed class PeriodicValuation : Valuation
{
    private readonly DueDates dates;

    // The last deaths; or the annuitant's and the partner's, where a refund depends on both.
    private readonly CoveredDeaths deaths = new();
    private readonly CoveredDeaths partnerDeaths = new();
    private readonly ReducedRefundValuation reducedRefund = new();

    private readonly Column expectedPayments = new();
    private readonly Column presentValues = new();
    private Column expectedShare = null!;

    // The solver's prices rise, so a refund goes on from the vectors that its last amount covered in full.
    private Lanes claimsSummed;
    private Lanes claimsTimesReceivedSummed;
    private int vectorsSummed;

    public PeriodicValuation() => dates = new DueDates(Grid.Times);

    public override bool IsSmooth => false;

    /// <summary>The income that a death in the period before each date has received.</summary>
    public Column Received => dates.PaidBefore;

    /// <summary>The edge of the start, or of time 0 if the income has started.</summary>
    private int StartEdge => Math.Max(0, dates.StartEdge);

    /// <summary>The income that is expected at each date. It is good until this valuation is next asked for anything.</summary>
    public ReadOnlySpan<Lanes> ExpectedIncome()
    {
        bool usesWoolhouse = Terms.Contract.UsesWoolhouse;
        if (usesWoolhouse)
            expectedPayments.Resize(dates.Due.Vectors.Length).Clear();
        else
            expectedPayments.SetToProduct(dates.Due.Vectors, expectedShare);

        if (Terms.Schedule.HasCertainPeriod)
            WriteCertainPayments(expectedPayments.Values);
        if (usesWoolhouse)
            AddLifePaymentsByWoolhouse(expectedPayments.Values);
        return expectedPayments.Vectors;
    }

    /// <summary>The same for a lump sum of 1 on the last death, less what has run off, to the end of its cover.</summary>
    public ReadOnlySpan<Lanes> ExpectedClaims()
    {
        Span<Lanes> claims = expectedPayments.Resize(deaths.LastVector + 1);
        ReadOnlySpan<Lanes> periodEnds = Grid.Times.Vectors;
        Lanes period = Vector512.Create(Terms.Schedule.Period);
        double runOffRate = Terms.Contract.OnDeath.RunOffRate;
        for (int i = 0; i < claims.Length; i++)
        {
            Lanes periodStart = Vector512.MaxNative(periodEnds[i] - period, Lanes.Zero);
            claims[i] = deaths[i] * (Lanes.One - periodStart * runOffRate);
        }

        return claims;
    }

    public override ReadOnlySpan<Lanes> PresentValuesByDate(double price, Amount size)
    {
        ref readonly DeathCover cover = ref Terms.Contract.OnDeath;
        if (cover.PaysInstalments || Terms.Benefits.RefundDependsOnFirstDeath)
            return default;

        presentValues.SetToProduct(ExpectedIncome(), Grid.Discount);
        Span<Lanes> values = presentValues.Vectors;
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors;
        double amount = cover.AmountAt(price, size).Value;
        if (cover.DeductsIncome)
        {
            ReadOnlySpan<Lanes> received = Received.Vectors;
            for (int i = 0; i <= deaths.LastVector && received[i].ToScalar() < amount; i++)
                values[i] +=
                    deaths[i] * discount[i] * Vector512.MaxNative(Vector512.Create(amount) - received[i], Lanes.Zero);
        }
        else if (cover.IsLumpSum)
        {
            ReadOnlySpan<Lanes> claims = ExpectedClaims();
            for (int i = 0; i < claims.Length; i++)
                values[i] += claims[i] * discount[i] * amount;
        }

        return values;
    }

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
        bool isPaidOnlyInLife = !Terms.Contract.UsesWoolhouse && !Terms.Schedule.HasCertainPeriod;
        Income = isPaidOnlyInLife ? LifePayments() : PresentValue(ExpectedIncome());
    }

    protected override double LumpSumOfOne() => PresentValue(ExpectedClaims());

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

    /// <summary>The value of <see cref="ExpectedIncome"/> in its commonest case, in one pass.</summary>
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

    private double PresentValue(ReadOnlySpan<Lanes> payments)
    {
        ReadOnlySpan<Lanes> discount = Grid.Discount.Vectors[..payments.Length];
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < payments.Length; i++)
            sum += payments[i] * discount[i];
        return sum.Total();
    }

    /// <summary>A certain period is paid in full once it has begun.</summary>
    private void WriteCertainPayments(Span<double> payments)
    {
        ReadOnlySpan<double> due = dates.Due.Values;
        double begins = Grid.ChanceOfStarting(Terms.Benefits.Shares, StartEdge);
        for (int edge = Math.Max(0, dates.FirstPaymentEdge), end = dates.FirstUncertainEdge; edge < end; edge++)
            payments[edge] = due[edge] * begins;
    }

    private void AddLifePaymentsByWoolhouse(Span<double> payments)
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        ReadOnlySpan<double> share = expectedShare.Values;
        for (int edge = dates.EdgeAtOrAfter(schedule.CertainEnd); edge < share.Length; edge += schedule.PerYear)
        {
            (double opening, double closing) = Woolhouse.PaymentsOfYear(schedule, dates, edge, Terms.Interest);
            payments[edge] += opening * share[edge];

            // Past the grid, nobody is left to pay.
            int closingEdge = edge + schedule.PerYear;
            if (closingEdge < share.Length)
                payments[closingEdge] += closing * share[closingEdge];
        }
    }
}
