namespace PricingGrid.Core;

/// <summary>
/// The one grid of due dates. Time is cut into periods of 1/m that have an edge at the income start. Edge 0 is time 0, so
/// the first period may be short, and period i runs from edge i to edge i + 1.
/// The grid knows nothing of lives or interest, and is kept for as long as contracts have the same schedule.
/// </summary>
/// <param name="times">Takes the edges' times. A short first period keeps the stride even by starting before time 0.</param>
internal sealed class DueDates(Column times)
{
    private Schedule schedule;
    private int vectorsFilled;

    /// <summary>The payment that is still due at each edge, before any share.</summary>
    public Column Due { get; } = new(times.IsKept);

    /// <summary>The total paid before each edge, which is what a death in the period that ends there has received.</summary>
    public Column PaidBefore { get; } = new(times.IsKept);

    /// <summary>The edge at which the income starts; negative if it started more than a period ago.</summary>
    public int StartEdge { get; private set; }

    /// <summary>Where the edges lie against whole years, in periods: 0 if one falls on each, and otherwise between −1 and 0.</summary>
    public double Phase { get; private set; }

    /// <summary>The edge of the first payment.</summary>
    public int FirstPaymentEdge => StartEdge + schedule.Lag;

    /// <summary>Payments at earlier edges are in the certain period.</summary>
    public int FirstUncertainEdge => EdgeAtOrAfter(schedule.CertainEnd) + schedule.Lag;

    /// <summary>Whether a payment in advance falls on each whole year, and so opens that year. Any other closes the year before.</summary>
    public bool PaymentsOpenYears => Phase == 0 && schedule.Lag == 0;

    /// <summary>A grid of its own for one calculation, up to a horizon and for a few years more.</summary>
    public static DueDates Until(in Schedule schedule, double horizon)
    {
        var dates = new DueDates(new Column(isKept: false));
        dates.ExtendTo(schedule, Math.Floor(horizon) + 3 + 2 * schedule.Period);
        return dates;
    }

    public double TimeOf(int edge) => edge <= 0 ? 0 : (edge + Phase) / schedule.PerYear;

    public int EdgeAtOrAfter(double time) =>
        StartEdge + (int)Math.Ceiling((time - schedule.Start) * schedule.PerYear - Schedule.OnEdge);

    /// <summary>The total paid by an edge, its own payment included.</summary>
    public double PaidBy(int edge) => PaidBefore.Values[edge + 1];

    /// <summary>The total paid in the years before a whole year.</summary>
    public double PaidBeforeYear(int year) => PaidBefore.Values[year * schedule.PerYear + (PaymentsOpenYears ? 0 : 1)];

    /// <summary>The part of an edge's payment that goes towards a total.</summary>
    public double DueTowards(double total, int edge) =>
        Math.Clamp(total - PaidBefore.Values[edge], 0, Due.Values[edge]);

    /// <summary>Makes the columns end with the vector that holds the horizon.</summary>
    public void ExtendTo(in Schedule next, double horizon)
    {
        int vectors = VectorsTo(next, horizon);
        times.Resize(vectors);
        Due.Resize(vectors);
        PaidBefore.Resize(vectors);
        if (vectors <= vectorsFilled)
            return;

        int payments = EdgeAtOrAfter(Math.Min(schedule.End, horizon + Column.Width)) - StartEdge;
        FillLevel(payments);
        if (!schedule.Escalation.IsLevel)
            Escalate(payments);

        // An income that has started has already made any payment at edge 0, unless it is in advance and due today.
        if (!PaymentsOpenYears)
            Due.Values[0] = 0;

        // A column keeps its values only while it is of an ordinary length.
        vectorsFilled = vectors < Column.Ordinary ? vectors : 0;
    }

    /// <summary>Takes a schedule, and returns the number of vectors up to a horizon. It fills none of the columns.</summary>
    public int VectorsTo(in Schedule next, double horizon)
    {
        if (next != schedule)
            Reset(next);
        return Column.VectorsFor(EdgeAtOrAfter(horizon) + 1);
    }

    /// <summary>Writes what <see cref="Due"/> would hold, which is all that a contract with no death benefit needs.</summary>
    public void WriteDue(double horizon, Span<double> due)
    {
        int first = Math.Clamp(FirstPaymentEdge, 0, due.Length);
        int afterLast = EdgeAtOrAfter(Math.Min(schedule.End, horizon + Column.Width)) + schedule.Lag;
        afterLast = Math.Clamp(afterLast, first, due.Length);
        if (schedule.Escalation.IsLevel)
            due[first..afterLast].Fill(schedule.Period);
        else
            FillYearByYear(due[first..afterLast], firstNumber: first - FirstPaymentEdge);

        if (first > 0)
            due[..first].Clear();
        if (afterLast < due.Length)
            due[afterLast..].Clear();
        if (!PaymentsOpenYears)
            due[0] = 0;
    }

    private void FillYearByYear(Span<double> payments, int firstNumber)
    {
        Escalation escalation = schedule.Escalation;
        double period = schedule.Period;
        int year = firstNumber / schedule.PerYear;
        double income = escalation.IncomeIn(year);
        int written = Math.Min(payments.Length, schedule.PerYear - firstNumber % schedule.PerYear);
        payments[..written].Fill(income * period);
        if (schedule.PerYear == 12)
        {
            foreach (ref TwelveMonths months in TwelveMonths.Of(payments[written..]))
            {
                income = escalation.IncomeIn(++year, yearBefore: income);
                months.First = months.Middle = months.Last = Vector256.Create(income * period);
                written += 12;
            }
        }

        for (; written < payments.Length; written += schedule.PerYear)
        {
            income = escalation.IncomeIn(++year, yearBefore: income);
            payments[written..Math.Min(payments.Length, written + schedule.PerYear)].Fill(income * period);
        }
    }

    private void Reset(in Schedule next)
    {
        schedule = next;
        vectorsFilled = 0;
        double periodsToStart = next.Start * next.PerYear;
        StartEdge = (int)Math.Ceiling(periodsToStart - Schedule.OnEdge);
        Phase = periodsToStart - StartEdge < -Schedule.OnEdge ? periodsToStart - StartEdge : 0;
    }

    private void FillLevel(int paymentCount)
    {
        Span<Lanes> edgeTimes = times.Vectors;
        Span<Lanes> due = Due.Vectors;
        Span<Lanes> paidBefore = PaidBefore.Vectors;
        Lanes count = Vector512.Create((double)paymentCount);
        Lanes period = Vector512.Create(schedule.Period);
        Lanes start = Vector512.Create(schedule.Start);
        Lanes lag = Vector512.Create((double)schedule.Lag);

        // The number, from 0, of the payment at each edge. It is negative before the first.
        Lanes number = Lanes.Indices - Vector512.Create((double)FirstPaymentEdge);
        for (int i = 0; i < edgeTimes.Length; i++)
        {
            Lanes made = Vector512.MaxNative(number, Lanes.Zero);
            Lanes isPayment = Vector512.Equals(Vector512.MinNative(made, count - Lanes.One), number);
            edgeTimes[i] = start + (number + lag) * period;
            due[i] = isPayment & period;
            paidBefore[i] = Vector512.MinNative(made, count) * period;
            number += Vector512.Create((double)Column.Width);
        }
    }

    private void Escalate(int paymentCount)
    {
        Span<double> due = Due.Values;
        Span<double> paidBefore = PaidBefore.Values;
        int edge = Math.Max(0, FirstPaymentEdge);
        int number = edge - FirstPaymentEdge;
        double total =
            number == 0 ? 0 : schedule.Escalation.PaidAfter(Math.Min(number, paymentCount) * schedule.Period);
        for (int year = number / schedule.PerYear; edge < due.Length; year++)
        {
            double payment = schedule.Escalation.IncomeIn(year) / schedule.PerYear;
            for (int yearEnd = (year + 1) * schedule.PerYear; number < yearEnd && edge < due.Length; number++, edge++)
            {
                paidBefore[edge] = total;
                due[edge] = number < paymentCount ? payment : 0;
                total += due[edge];
            }
        }
    }
}
