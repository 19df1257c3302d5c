namespace PricingGrid.Core;

/// <summary>
/// A schedule's periods from time 0 and what is paid at their edges, with an edge at the income start.
/// It knows nothing of lives or interest, and is kept for as long as contracts have the same schedule.
/// </summary>
/// <param name="edges">Takes their times. A short first period keeps the stride even by starting before time 0.</param>
internal sealed class Calendar(Column edges)
{
    // A time within this part of a period of an edge is on it.
    private const double OnEdge = 1e-9;

    private Schedule schedule;
    private int filled;

    /// <summary>The payment at each edge.</summary>
    public Column Due { get; } = new();

    /// <summary>The total paid before each edge.</summary>
    public Column Paid { get; } = new();

    /// <summary>The edge at which the income starts.</summary>
    public int Start { get; private set; }

    /// <summary>The first edge at or after a time.</summary>
    public int EdgeAfter(double time) => Start + (int)Math.Ceiling((time - schedule.Start) * schedule.PerYear - OnEdge);

    /// <summary>Makes the columns end with the vector that holds the horizon.</summary>
    public void Cover(in Schedule next, double horizon)
    {
        if (next != schedule)
            (schedule, filled, Start) = (next, 0, (int)Math.Ceiling(next.Start * next.PerYear - OnEdge));
        int vectors = Column.VectorsFor(EdgeAfter(horizon) + 1);
        edges.Resize(vectors);
        Due.Resize(vectors);
        Paid.Resize(vectors);
        if (vectors <= filled)
            return;

        int count = EdgeAfter(Math.Min(schedule.End, horizon + Column.Width)) - Start;
        FillLevel(count);
        if (schedule.Escalation.Rate != 0)
            Escalate(count);
        filled = vectors < Column.Ordinary ? vectors : 0;
    }

    private void FillLevel(int count)
    {
        Span<Lanes> times = edges.Vectors,
            payments = Due.Vectors,
            totals = Paid.Vectors;
        Lanes number = Lanes.Indices - Vector512.Create((double)(Start + schedule.Lag)),
            most = Vector512.Create((double)count);
        Lanes period = Vector512.Create(1.0 / schedule.PerYear),
            origin = Vector512.Create(schedule.Start),
            lag = Vector512.Create((double)schedule.Lag);
        for (int i = 0; i < times.Length; i++, number += Vector512.Create((double)Column.Width))
        {
            Lanes made = Vector512.MaxNative(number, Lanes.Zero);
            times[i] = origin + (number + lag) * period;
            payments[i] = Vector512.Equals(Vector512.MinNative(made, most - Lanes.One), number) & period;
            totals[i] = Vector512.MinNative(made, most) * period;
        }
    }

    private void Escalate(int count)
    {
        Span<double> payments = Due.Values[(Start + schedule.Lag)..],
            totals = Paid.Values[(Start + schedule.Lag)..];
        double payment = 0,
            total = 0;
        for (int i = 0, year = 0; i < payments.Length; i++)
        {
            if (i == year * schedule.PerYear)
                payment = schedule.Escalation.IncomeIn(year++) / schedule.PerYear;
            totals[i] = total;
            total += payments[i] = i < count ? payment : 0;
        }
    }
}
