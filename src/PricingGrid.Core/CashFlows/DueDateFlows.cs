namespace PricingGrid.Core;

/// <summary>What a contract is expected to pay on its due dates. A death is paid at the end of its period, with the amount as at the period's start.</summary>
internal sealed class DueDateFlows
{
    private readonly Column times = new();
    private readonly DueDates dates;
    private readonly CashFlowSeries income;
    private readonly CashFlowSeries deathBenefit;
    private readonly SurvivalColumns survival = new();
    private readonly SurvivalColumns survivalAtCoverEnd = new();

    // The last deaths; or the annuitant's and the partner's, where a refund depends on both.
    private readonly CoveredDeaths[] deaths = [new(), new()];
    private readonly Column[] deathsByPeriod = [new(), new()];
    private readonly Column chanceBefore = new();
    private readonly Column paidChanceBefore = new();

    private PricedContract contract = null!;

    // What turns an amount for a first-year income of 1 into money.
    private double scale;

    public DueDateFlows()
    {
        dates = new DueDates(times);
        income = new CashFlowSeries(CashFlowKind.Income, times);
        deathBenefit = new CashFlowSeries(CashFlowKind.DeathBenefit, times);
    }

    private Timing IncomeTiming => contract.Schedule.Lag == 0 ? Timing.Advance : Timing.Arrears;

    /// <summary>Adds the series of this many like contracts.</summary>
    public void Project(PricedContract projected, double count, double horizon, List<CashFlowSeries> series)
    {
        contract = projected;
        scale = count * contract.Income;
        int perYear = contract.Schedule.PerYear;
        dates.ExtendTo(contract.Schedule, horizon);

        // Survival is quicker along an even stride, which a short first period keeps by starting before time 0.
        times.Values[0] = dates.Phase / perYear;
        survival.Take(contract.Contract, new Times(times.Vectors, (double)Column.Width / perYear), startsAtZero: true);
        times.Values[0] = 0;

        WriteIncome();
        series.Add(income);
        if (contract.InstalmentsEnd > 0)
            WriteInstalments();
        else if (contract.CoverEnd > 0)
            WriteLumpSums(horizon);
        else
            return;
        series.Add(deathBenefit);
    }

    private Span<Lanes> Reset(CashFlowSeries series, int vectors, Timing timing) =>
        series.Reset(vectors, timing, contract.Schedule.PerYear, dates.Phase);

    private void WriteIncome()
    {
        Span<Lanes> amounts = Reset(income, times.Vectors.Length, IncomeTiming);
        ReadOnlySpan<Lanes> due = dates.Due.Vectors[..amounts.Length];
        ReadOnlySpan<Lanes> annuitant = survival.Annuitant.Vectors[..amounts.Length];
        ReadOnlySpan<Lanes> partner = survival.Partner.Vectors[..amounts.Length];
        SurvivorShares shares = contract.Shares;
        int startEdge = Math.Max(0, dates.StartEdge);
        double annuitantAtStart = survival.Annuitant.Values[startEdge];
        Lanes money = Vector512.Create(scale);

        // The certain period is paid in full once it has begun.
        int certainEdges = Math.Max(0, dates.FirstUncertainEdge);
        Lanes begins = Vector512.Create(shares.ChanceOfStarting(annuitantAtStart, survival.Partner.Values[startEdge]));
        int i = 0;
        for (; i < amounts.Length && i * Column.Width < certainEdges; i++)
        {
            Lanes isCertain = Vector512.LessThan(
                Lanes.Indices,
                Vector512.Create((double)certainEdges - i * Column.Width)
            );
            Lanes share = shares.Expected(annuitant[i], partner[i], annuitantAtStart);
            amounts[i] = money * due[i] * Vector512.ConditionalSelect(isCertain, begins, share);
        }

        for (; i < amounts.Length; i++)
            amounts[i] = money * due[i] * shares.Expected(annuitant[i], partner[i], annuitantAtStart);
    }

    private void WriteInstalments()
    {
        int edges = dates.EdgeAtOrAfter(contract.InstalmentsEnd) + 1;
        Span<double> amounts = Reset(deathBenefit, Column.VectorsFor(edges), IncomeTiming).AsValues();
        ReadOnlySpan<double> alive = survival.Anyone().Values;
        amounts.Clear();
        for (int edge = 0; edge < edges - 1 + contract.Schedule.Lag; edge++)
            amounts[edge] = scale * dates.DueTowards(contract.DeathAmount, edge) * (1 - alive[edge]);
    }

    private void WriteLumpSums(double horizon)
    {
        // In the last period only deaths before the end of cover count.
        int periods = Math.Max(1, dates.EdgeAtOrAfter(Math.Min(contract.CoverEnd, horizon)));
        bool endsWithinPeriod = contract.CoverEnd < dates.TimeOf(periods);
        if (endsWithinPeriod)
        {
            Lanes coverEnd = Vector512.Create(contract.CoverEnd);
            survivalAtCoverEnd.Take(contract.Contract, new Times(new(in coverEnd)));
        }

        Span<Lanes> amounts = Reset(deathBenefit, Column.VectorsFor(periods + 1), Timing.Arrears);
        if (contract.Benefits.RefundDependsOnFirstDeath)
        {
            deaths[0].Set(survival.Annuitant, periods, endsWithinPeriod ? survivalAtCoverEnd.Annuitant : null);
            deaths[1].Set(survival.Partner, periods, endsWithinPeriod ? survivalAtCoverEnd.Partner : null);
            amounts.Clear();
            AddRefundsAfterFirstDeath(amounts.AsValues().Slice(1, periods));
            return;
        }

        CoveredDeaths lastDeaths = deaths[0];
        lastDeaths.Set(survival.Anyone(), periods, endsWithinPeriod ? survivalAtCoverEnd.Anyone() : null);
        DeathCover cover = contract.Benefits.OnDeath;
        ReadOnlySpan<Lanes> periodEnds = times.Vectors;
        ReadOnlySpan<Lanes> received = dates.PaidBefore.Vectors;
        Lanes period = Vector512.Create(contract.Schedule.Period);
        for (int i = 0; i < amounts.Length; i++)
        {
            Lanes periodStart = Vector512.MaxNative(periodEnds[i] - period, Lanes.Zero);
            Lanes lumpSum = cover.LumpSum(contract.DeathAmount, periodStart, received[i]);
            amounts[i] = scale * lastDeaths[i] * Vector512.MaxNative(lumpSum, Lanes.Zero);
        }
    }

    private void AddRefundsAfterFirstDeath(Span<double> refunds)
    {
        ReadOnlySpan<double> paid = dates.PaidBefore.Values.Slice(1, refunds.Length);
        ReadOnlySpan<double> annuitantDeaths = deaths[0].CopyTo(deathsByPeriod[0]);
        ReadOnlySpan<double> partnerDeaths = deaths[1].CopyTo(deathsByPeriod[1]);
        chanceBefore.Resize(Column.VectorsFor(refunds.Length + 1));
        paidChanceBefore.Resize(Column.VectorsFor(refunds.Length + 1));
        for (int survivor = 0; survivor < 2; survivor++)
        {
            ReadOnlySpan<double> firstDeaths = survivor == 0 ? partnerDeaths : annuitantDeaths;
            ReadOnlySpan<double> lastDeaths = survivor == 0 ? annuitantDeaths : partnerDeaths;
            RefundAfterFirstDeath.SumFirstDeaths(firstDeaths, paid, chanceBefore.Values, paidChanceBefore.Values);
            var refund = new RefundAfterFirstDeath(
                contract.DeathAmount,
                contract.Shares,
                survivor,
                paid,
                chanceBefore.Values,
                paidChanceBefore.Values
            );
            for (int period = 0; period < refunds.Length && !refund.IsUsedUp; period++)
                refunds[period] += scale * lastDeaths[period] * refund.OwedOnLastDeath(period).Value;
        }
    }
}
