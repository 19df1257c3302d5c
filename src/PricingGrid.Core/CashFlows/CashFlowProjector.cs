namespace PricingGrid.Core;

/// <summary>Lists what a contract's <see cref="Benefits"/> are expected to pay, one payment at a time and with no interest.</summary>
internal sealed class CashFlowProjector
{
    private const double MaxYears = 5000;

    private readonly List<CashFlow> flows = [];
    private readonly PricedContract contract;
    private readonly double lastDeath;
    private readonly double horizon;

    // The chances that the annuitant is alive at the start, and that any certain period begins.
    private readonly double annuitantAtStart;
    private readonly double certainPeriodBegins;

    private CashFlowProjector(PricedContract contract)
    {
        this.contract = contract;
        double start = Math.Max(0, contract.Schedule.Start);
        double growth = Math.Max(0, contract.Benefits.Growth);
        lastDeath = contract.Lives.Max(life =>
            Horizon.OfLife(life, Interest.Force(0), start + contract.Schedule.Period, growth)
        );
        horizon = Math.Max(Horizon.OfContract(contract.Benefits, lastDeath), contract.InstalmentsEnd);
        if (!(horizon <= MaxYears) || (contract.Basis.Expenses.PerYear > 0 && !(lastDeath <= MaxYears)))
            throw Horizon.TooLongFor("its cash flows");

        annuitantAtStart = contract.Contract.Annuitant.At(start);
        certainPeriodBegins = contract.ChanceOfStarting();
    }

    private ref readonly Schedule Schedule => ref contract.Schedule;

    public static List<CashFlow> Project(PricedContract contract)
    {
        if (contract.Contract.UsesWoolhouse)
            throw Woolhouse.Refusal("gives values and not cash flows");

        var projector = new CashFlowProjector(contract);
        if (contract.Schedule.PerYear > 0)
            projector.AddDueDates();
        if (!contract.Benefits.IsPeriodic)
            projector.AddSteadyFlows();
        projector.AddExpenses();
        return projector.flows;
    }

    private static double[] CoveredDeaths(Func<double, double> survival, DueDates dates, int periods, double coverEnd)
    {
        double[] alive =
        [
            .. Enumerable.Range(0, periods + 1).Select(edge => survival(Math.Min(dates.TimeOf(edge), coverEnd))),
        ];
        return [.. Enumerable.Range(0, periods).Select(period => alive[period] - alive[period + 1])];
    }

    private void AddDueDates()
    {
        var dates = DueDates.Until(Schedule, horizon);
        Timing timing = Schedule.Lag == 0 ? Timing.Advance : Timing.Arrears;
        for (int edge = 0; edge <= dates.EdgeAtOrAfter(horizon); edge++)
        {
            double due = dates.Due.Values[edge];
            if (due == 0)
                continue;

            double time = dates.TimeOf(edge);
            double share =
                edge < dates.FirstUncertainEdge
                    ? certainPeriodBegins
                    : ExpectedShare(Vector512.Create(time)).ToScalar();
            double instalment = contract.InstalmentAt(dates, edge, horizon);
            Add(time, timing, due * share, instalment > 0 ? instalment * (1 - contract.AnyoneAlive(time)) : 0);
        }

        // A death is paid at the end of its period.
        double coverEnd = Math.Min(contract.CoverEnd, horizon);
        int periods = coverEnd > 0 ? Math.Max(1, dates.EdgeAtOrAfter(coverEnd)) : 0;
        double[] lumpSums = contract.Benefits.RefundDependsOnFirstDeath
            ? RefundsAfterFirstDeath(dates, periods)
            : LumpSums(dates, periods);
        for (int period = 0; period < periods; period++)
            Add(dates.TimeOf(period + 1), Timing.Arrears, income: 0, lumpSums[period]);
    }

    private double[] LumpSums(DueDates dates, int periods)
    {
        double[] deaths = CoveredDeaths(contract.AnyoneAlive, dates, periods, contract.CoverEnd);
        return [.. deaths.Select((chance, period) => chance * Math.Max(0, contract.LumpSumIn(dates, period)))];
    }

    private double[] RefundsAfterFirstDeath(DueDates dates, int periods)
    {
        double[][] deaths = Array.ConvertAll(contract.Lives, life =>
            CoveredDeaths(life.At, dates, periods, contract.CoverEnd)
        );
        ReadOnlySpan<double> paid = dates.PaidBefore.Values.Slice(1, periods);
        double[] chanceBefore = new double[periods + 1];
        double[] paidChanceBefore = new double[periods + 1];
        double[] refunds = new double[periods];
        for (int survivor = 0; survivor < 2; survivor++)
        {
            RefundAfterFirstDeath.SumFirstDeaths(deaths[1 - survivor], paid, chanceBefore, paidChanceBefore);
            var refund = new RefundAfterFirstDeath(
                contract.DeathAmount,
                contract.Shares,
                survivor,
                paid,
                chanceBefore,
                paidChanceBefore
            );
            for (int period = 0; period < periods; period++)
                refunds[period] += deaths[survivor][period] * refund.OwedOnLastDeath(period).Value;
        }

        return refunds;
    }

    /// <summary>Cuts time at every kink, and at every month so that no panel straddles two periods of a report.</summary>
    private void AddSteadyFlows()
    {
        for (double start = 0; start < horizon; )
        {
            double nextMonth = (Math.Floor(start * 12 + Schedule.OnEdge) + 1) / 12;
            double widest = 1 / contract.PanelsPerYear(0, start);
            double end = Math.Min(Math.Min(horizon, nextMonth), Math.Min(contract.NextKink(start), start + widest));
            AddPanel(start, end - start);
            start = end;
        }
    }

    private void AddPanel(double start, double width)
    {
        double middle = start + width / 2;
        double rate = Schedule.RateAt(middle);
        bool isCertain = middle < Schedule.CertainEnd;
        Lanes times = Vector512.Create(start) + width * GaussLegendre.Nodes;
        Lanes income = Lanes.Zero;
        if (Schedule.PerYear == 0)
            income = rate * (isCertain ? Vector512.Create(certainPeriodBegins) : ExpectedShare(times));
        else if (!isCertain)
            income = rate * (times - Vector512.Create(Schedule.PeriodStart(middle))) * IncomeEndingDensity(times);

        Lanes deathBenefit = Lanes.Zero;
        if (middle < contract.CoverEnd)
        {
            Lanes lumpSum =
                Vector512.Create(contract.LumpSum(start, Schedule.PaidBy(start)))
                + contract.LumpSumSlope(rate) * width * GaussLegendre.Nodes;
            deathBenefit = lumpSum * LastDeath.At(contract.Contract, times).Density;
        }
        else if (middle < contract.InstalmentsEnd)
        {
            deathBenefit = rate * LastDeath.At(contract.Contract, times).HasHappened;
        }

        Lanes weights = width * GaussLegendre.Weights;
        for (int node = 0; node < Column.Width; node++)
            Add(times[node], Timing.Arrears, weights[node] * income[node], weights[node] * deathBenefit[node]);
    }

    /// <summary>The density of the death that ends a complete annuity. Under the contingent rule, some last deaths end nothing.</summary>
    private Lanes IncomeEndingDensity(Lanes times)
    {
        Lanes density = LastDeath.At(contract.Contract, times).Density;
        if (!contract.Shares.IsContingent)
            return density;

        Lanes partnerDensity = -contract.Contract.Partner!.SlopeAt(Variable.Time, times);
        return density - (1 - annuitantAtStart) * partnerDensity;
    }

    private Lanes ExpectedShare(Lanes times) =>
        contract.Shares.Expected(
            contract.Contract.Annuitant.At(times),
            contract.Contract.Partner?.At(times) ?? Lanes.Zero,
            annuitantAtStart
        );

    /// <summary>The yearly expense is paid while anyone lives, whatever the term, unless the contract has already ended.</summary>
    private void AddExpenses()
    {
        double perYear = contract.Basis.Expenses.PerYear;
        if (perYear == 0 || contract.Benefits.HasEnded)
            return;

        for (int year = 0; year < lastDeath; year++)
            flows.Add(
                new CashFlow(year, Timing.Advance, new CashFlowAmounts(0, 0, perYear * contract.AnyoneAlive(year)))
            );
    }

    private void Add(double time, Timing timing, double income, double deathBenefit)
    {
        if (income != 0 || deathBenefit != 0)
            flows.Add(new CashFlow(time, timing, contract.Income * new CashFlowAmounts(income, deathBenefit, 0)));
    }
}
