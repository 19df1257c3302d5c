namespace PricingGrid.Core;

/// <summary>Cuts all time into the <see cref="Stretch"/>es of a contract.</summary>
internal sealed class Stretches
{
    private const int Most = 400_000;

    private readonly List<Stretch> cut = [];
    private readonly Sale sale;
    private readonly DueDates? dates;
    private readonly double instalmentsEnd;

    // Values at time 0 of what has fallen due so far.
    private double income,
        certain,
        instalments,
        expenses;

    private Stretches(Sale sale, double horizon)
    {
        (this.sale, instalmentsEnd) = (sale, Math.Min(sale.InstalmentsEnd, horizon));
        dates = sale.Schedule.PerYear > 0 ? new DueDates(sale, horizon) : null;
    }

    /// <summary>The stretches in order, or null if they are too many.</summary>
    /// <param name="sale">The contract.</param>
    /// <param name="horizon">All later deaths fall in the last stretch.</param>
    /// <param name="widthAt">The most years in a stretch that starts at a time, where the time of death matters within a period.</param>
    /// <param name="yearlyExpense">Paid in advance while anyone lives, and counted with the benefits.</param>
    public static Stretch[]? Of(Sale sale, double horizon, Func<double, double> widthAt, double yearlyExpense = 0)
    {
        if (!(horizon * sale.Schedule.PerYear < Most))
            return null;

        var stretches = new Stretches(sale, horizon);
        if (!stretches.Cut(horizon, widthAt, yearlyExpense))
            return null;

        // Only now are the whole certain period and the whole instalment refund known.
        double start = stretches.dates?.TimeOf(stretches.dates.Start) ?? sale.Schedule.Start,
            late = sale.LateInstalmentsValue(horizon);
        return
        [
            .. stretches.cut.Select(each =>
                each with
                {
                    Opening = each.Opening with
                    {
                        Fixed =
                            each.Opening.Fixed
                            + stretches.instalments
                            + late
                            + (each.Start >= start ? stretches.certain : 0),
                    },
                }
            ),
        ];
    }

    private bool Cut(double horizon, Func<double, double> widthAt, double yearlyExpense)
    {
        double time = 0,
            last = dates?.TimeOf(dates.EdgeAfter(horizon) + 1) ?? horizon;
        for (int period = -1, year = 0; time < last; time = cut[^1].End)
        {
            if (cut.Count == Most)
                return false;
            if (dates is not null && time >= dates.TimeOf(period + 1))
                Pay(dates, ++period);
            if (yearlyExpense > 0 && time >= year)
                expenses += yearlyExpense * sale.Basis.Interest.Discount(year++);

            double end = Math.Min(dates?.TimeOf(period + 1) ?? last, yearlyExpense > 0 ? year : last);
            cut.Add(
                sale.IsPeriodic
                    ? InPeriod(dates!, period, time, time < sale.CoverEnd ? Math.Min(end, sale.CoverEnd) : end)
                    : Flowing(period, time, Math.Min(end, Math.Min(sale.NextKink(time), time + widthAt(time))))
            );
        }

        cut.Add(
            new Stretch(
                time,
                double.PositiveInfinity,
                new Outcome(income, expenses - instalments, 0, 0, cut[^1].Opening.Received)
            )
        );
        return true;
    }

    private void Pay(DueDates due, int edge)
    {
        double discount = sale.Basis.Interest.Discount(due.TimeOf(edge));
        (edge < due.FirstUncertain ? ref certain : ref income) += due.Due[edge] * discount;
        instalments += due.Instalment(edge) * discount;
    }

    private Stretch InPeriod(DueDates due, int period, double start, double end) =>
        new(
            start,
            end,
            new Outcome(
                income,
                expenses - instalments,
                sale.LumpSum(due.TimeOf(period), due.Paid[period]),
                start < sale.CoverEnd ? sale.Basis.Interest.Discount(due.TimeOf(period + 1)) : 0,
                sale.Refund > 0 ? due.Paid[period] : 0
            )
        );

    private Stretch Flowing(int period, double start, double end)
    {
        double middle = (start + end) / 2,
            rate = sale.Schedule.RateAt(middle),
            discount = sale.Basis.Interest.Discount(start);
        bool isCertain = middle < sale.Schedule.CertainEnd;
        (double lumpSum, double slope) =
            dates is not null && !isCertain ? (rate * (start - dates.TimeOf(period)), rate)
            : middle < sale.CoverEnd ? (sale.LumpSum(start, sale.Schedule.PaidBy(start)), sale.LumpSumSlope(rate))
            : (0, 0);
        var stretch = new Stretch(start, end, new Outcome(income, expenses - instalments, lumpSum, discount, 0))
        {
            Force = sale.Basis.Interest.ForwardAt(middle),
            IncomeRate = dates is null ? rate * discount : 0,
            InstalmentRate = middle < instalmentsEnd ? rate * discount : 0,
            LumpSumSlope = slope,
        };

        double paid = (stretch with { Opening = default }).At(end).Income;
        (isCertain ? ref certain : ref income) += paid;
        instalments += middle < instalmentsEnd ? paid : 0;
        return isCertain ? stretch with { IncomeRate = 0 } : stretch;
    }
}
