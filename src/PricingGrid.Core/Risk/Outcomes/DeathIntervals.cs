namespace PricingGrid.Core;

/// <summary>Cuts all time into the <see cref="DeathInterval"/>s of a contract.</summary>
internal sealed class DeathIntervals
{
    private const int MaxIntervals = 400_000;

    private readonly List<DeathInterval> intervals = [];
    private readonly PricedContract contract;
    private readonly DueDates? dates;
    private readonly double horizon;

    // Values at time 0 of what has fallen due so far.
    private double income;
    private double certain;
    private double instalments;
    private double expenses;

    private DeathIntervals(PricedContract contract, double horizon)
    {
        this.contract = contract;
        this.horizon = horizon;
        dates = contract.Schedule.PerYear > 0 ? DueDates.Until(contract.Schedule, horizon) : null;
    }

    private Interest Interest => contract.Basis.Interest;

    /// <summary>The intervals in order, or null if they are too many.</summary>
    /// <param name="contract">The contract.</param>
    /// <param name="horizon">All later deaths fall in the last interval.</param>
    /// <param name="widthAt">The most years in an interval that starts at a time, where the time of death matters within a period.</param>
    /// <param name="yearlyExpense">Paid in advance while anyone lives, and counted with the benefits.</param>
    public static DeathInterval[]? Of(
        PricedContract contract,
        double horizon,
        Func<double, double> widthAt,
        double yearlyExpense = 0
    )
    {
        if (!(horizon * contract.Schedule.PerYear < MaxIntervals))
            return null;

        var cutter = new DeathIntervals(contract, horizon);
        return cutter.TryCut(widthAt, yearlyExpense) ? cutter.WithGuaranteedPayments() : null;
    }

    private bool TryCut(Func<double, double> widthAt, double yearlyExpense)
    {
        double last = dates?.TimeOf(dates.EdgeAtOrAfter(horizon) + 1) ?? horizon;
        double time = 0;
        int period = -1;
        int nextExpenseYear = 0;
        while (time < last)
        {
            if (intervals.Count == MaxIntervals)
                return false;
            if (dates is not null && time >= dates.TimeOf(period + 1))
                Pay(dates, ++period);
            if (yearlyExpense > 0 && time >= nextExpenseYear)
                expenses += yearlyExpense * Interest.Discount(nextExpenseYear++);

            double end = Math.Min(dates?.TimeOf(period + 1) ?? last, yearlyExpense > 0 ? nextExpenseYear : last);
            if (contract.Benefits.IsPeriodic)
                intervals.Add(
                    WithinPeriod(
                        dates!,
                        period,
                        time,
                        time < contract.CoverEnd ? Math.Min(end, contract.CoverEnd) : end
                    )
                );
            else
                intervals.Add(
                    WithinSteadyFlow(
                        period,
                        time,
                        Math.Min(end, Math.Min(contract.NextKink(time), time + widthAt(time)))
                    )
                );
            time = intervals[^1].End;
        }

        var pastHorizon = new Outcome(
            income,
            expenses - instalments,
            LumpSum: 0,
            Discount: 0,
            intervals[^1].Opening.Received
        );
        intervals.Add(new DeathInterval(time, double.PositiveInfinity, pastHorizon));
        return true;
    }

    /// <summary>Only once all time is cut are the whole certain period and all the instalments known.</summary>
    private DeathInterval[] WithGuaranteedPayments()
    {
        double start = dates?.TimeOf(dates.StartEdge) ?? contract.Schedule.Start;
        double lateInstalments = contract.LateInstalmentsValue(horizon);
        DeathInterval Completed(DeathInterval interval)
        {
            double guaranteed =
                interval.Opening.Fixed + instalments + lateInstalments + (interval.Start >= start ? certain : 0);
            return interval with { Opening = interval.Opening with { Fixed = guaranteed } };
        }

        return [.. intervals.Select(Completed)];
    }

    private void Pay(DueDates due, int edge)
    {
        double discount = Interest.Discount(due.TimeOf(edge));
        double payment = due.Due.Values[edge] * discount;
        if (edge < due.FirstUncertainEdge)
            certain += payment;
        else
            income += payment;
        instalments += contract.InstalmentAt(due, edge, horizon) * discount;
    }

    private DeathInterval WithinPeriod(DueDates due, int period, double start, double end)
    {
        double discount = start < contract.CoverEnd ? Interest.Discount(due.TimeOf(period + 1)) : 0;
        double received = contract.Benefits.OnDeath.DeductsIncome && contract.DeathAmount > 0 ? due.PaidBy(period) : 0;
        return new DeathInterval(
            start,
            end,
            new Outcome(income, expenses - instalments, contract.LumpSumIn(due, period), discount, received)
        );
    }

    private DeathInterval WithinSteadyFlow(int period, double start, double end)
    {
        double middle = (start + end) / 2;
        double rate = contract.Schedule.RateAt(middle);
        double discount = Interest.Discount(start);
        bool isCertain = middle < contract.Schedule.CertainEnd;
        bool paysInstalments = middle < Math.Min(contract.InstalmentsEnd, horizon);

        double lumpSum = 0;
        double lumpSumSlope = 0;
        if (dates is not null && !isCertain)
        {
            // A complete annuity leaves what has accrued.
            lumpSum = rate * (start - dates.TimeOf(period));
            lumpSumSlope = rate;
        }
        else if (middle < contract.CoverEnd)
        {
            lumpSum = contract.LumpSum(start, contract.Schedule.PaidBy(start));
            lumpSumSlope = contract.LumpSumSlope(rate);
        }

        var interval = new DeathInterval(
            start,
            end,
            new Outcome(income, expenses - instalments, lumpSum, discount, Received: 0)
        )
        {
            Force = Interest.ForwardAt(middle),
            IncomeRate = dates is null ? rate * discount : 0,
            InstalmentRate = paysInstalments ? rate * discount : 0,
            LumpSumSlope = lumpSumSlope,
        };

        double paidWithin = (interval with { Opening = default }).At(end).Income;
        if (isCertain)
            certain += paidWithin;
        else
            income += paidWithin;
        if (paysInstalments)
            instalments += paidWithin;
        return isCertain ? interval with { IncomeRate = 0 } : interval;
    }
}
