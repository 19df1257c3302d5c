using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// Values payments on due dates. The grid is the edges of the periods, from time 0, with an edge at the income start.
/// A death is paid at the end of its period, with the amount as at the period's start.
/// </summary>
internal sealed class PeriodicValuation : Valuation
{
    // A time within this part of a period of an edge is on it.
    private const double OnEdge = 1e-9;

    // At each edge: the payment due, the total paid including it, and the value of 1 paid for a death in the period that it starts.
    private readonly Column due = new(), paid = new(), claims = new();
    private readonly ReducedRefund reducedRefund = new();

    public override bool IsSmooth => false;

    protected override void Prepare()
    {
        ref readonly Schedule schedule = ref Terms.Schedule;
        if (Terms.Horizon * schedule.PerYear > MostVectors * Column.Width)
            throw Terms.TooSlow();

        int start = (int)Math.Ceiling(schedule.Start * schedule.PerYear - OnEdge);
        int last = EdgeAfter(Terms.Horizon, start);
        TakeGrid(start, Column.VectorsFor(last + 1));
        FillPayments(start + schedule.Lag, EdgeAfter(Math.Min(Terms.Horizon, schedule.End), start) - start);
        Income = Dot(due.Vectors, Grid.Discount.Vectors, Grid.Paying.Vectors) + CertainExtra(start);
        if (Terms.Annuity.DeathBenefit is Core.CashRefund or DecreasingBequest)
            FillClaims(Terms.CoverEnd > 0 ? Math.Max(1, EdgeAfter(Terms.CoverEnd, start)) : 0);
    }

    protected override Worth CashRefund(double amount)
    {
        if (Terms.Annuity.Joint is { IsReduced: true })
            return reducedRefund.Value(amount);

        ReadOnlySpan<Lanes> received = paid.Vectors, claim = claims.Vectors;
        Lanes total = Vector512.Create(amount), value = Lanes.Zero, slope = Lanes.Zero;
        for (int i = 0; i < claim.Length && received[i][0] <= amount; i++)
        {
            Lanes owed = Vector512.LessThanOrEqual(received[i], total) & claim[i];
            value += owed * (total - received[i]);
            slope += owed;
        }

        return new Worth(Vector512.Sum(value), Vector512.Sum(slope));
    }

    protected override Worth Instalments(double amount)
    {
        ReadOnlySpan<Lanes> payment = due.Vectors, received = paid.Vectors, discount = Grid.Discount.Vectors, alive = Grid.Anyone.Vectors;
        Lanes total = Vector512.Create(amount), value = Lanes.Zero;
        int i = 0;
        for (; i < payment.Length && received[i][Column.Width - 1] <= amount; i++)
            value += payment[i] * discount[i] * (Lanes.One - alive[i]);

        // The first payment that passes the amount is made in part.
        double slope = 0;
        if (i < payment.Length)
        {
            Lanes toHeirs = discount[i] * (Lanes.One - alive[i]);
            value += Vector512.Clamp(total - (received[i] - payment[i]), Lanes.Zero, payment[i]) * toHeirs;
            slope = toHeirs[Vector512.IndexOfWhereAllBitsSet(Vector512.GreaterThan(received[i], total))];
        }

        return new Worth(Vector512.Sum(value), slope);
    }

    protected override double Bequest(double years)
    {
        ReadOnlySpan<Lanes> claim = claims.Vectors, times = Grid.Times.Vectors;
        Lanes value = Lanes.Zero;
        for (int i = 0; i < claim.Length; i++)
            value += claim[i] * (Lanes.One - times[i] / years);
        return Vector512.Sum(value);
    }

    private static double Dot(ReadOnlySpan<Lanes> first, ReadOnlySpan<Lanes> second, ReadOnlySpan<Lanes> third)
    {
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < first.Length; i++)
            sum += first[i] * second[i] * third[i];
        return Vector512.Sum(sum);
    }

    private int EdgeAfter(double time, int start) => start + (int)Math.Ceiling((time - Terms.Schedule.Start) * Terms.Schedule.PerYear - OnEdge);

    private void TakeGrid(int start, int vectors)
    {
        Span<Lanes> edges = Grid.Times.Resize(vectors);
        double period = 1.0 / Terms.Schedule.PerYear;
        Lanes periods = Lanes.Indices - Vector512.Create((double)start), origin = Vector512.Create(Terms.Schedule.Start);
        foreach (ref Lanes times in edges)
        {
            times = origin + periods * period;
            periods += Vector512.Create((double)Column.Width);
        }

        // A short first period keeps the stride even by starting before time 0, and is then put right.
        Grid.Take(Terms, stride: Column.Width * period);
        Grid.StartAtZero(Terms.Annuity.Joint is not null);
    }

    private void FillPayments(int first, int count)
    {
        int perYear = Terms.Schedule.PerYear, vectors = Grid.Times.Vectors.Length;
        Span<Lanes> payments = due.Resize(vectors), totals = paid.Resize(vectors);
        if (Terms.Schedule.Escalation.Rate != 0)
        {
            FillEscalating(first, count);
            return;
        }

        Lanes number = Lanes.Indices - Vector512.Create(first - 1.0), most = Vector512.Create((double)count), payment = Vector512.Create(1.0 / perYear);
        for (int i = 0; i < payments.Length; i++)
        {
            Lanes made = Vector512.MinNative(Vector512.MaxNative(number, Lanes.Zero), most);
            payments[i] = Vector512.Equals(made, number) & Vector512.GreaterThan(number, Lanes.Zero) & payment;
            totals[i] = made * payment;
            number += Vector512.Create((double)Column.Width);
        }
    }

    private void FillEscalating(int first, int count)
    {
        Span<double> payments = due.Values, totals = paid.Values;
        payments.Clear();
        int perYear = Terms.Schedule.PerYear;
        for (int made = 0; made < count; made += perYear)
            payments.Slice(first + made, Math.Min(perYear, count - made)).Fill(Terms.Schedule.Escalation.IncomeIn(made / perYear) / perYear);
        double total = 0;
        for (int i = 0; i < payments.Length; i++)
            totals[i] = total += payments[i];
    }

    /// <summary>What the certain period adds by paying in full to the heirs of anyone alive at the start.</summary>
    private double CertainExtra(int start)
    {
        ReadOnlySpan<double> payments = due.Values, discount = Grid.Discount.Values, share = Grid.Paying.Values;
        double aliveAtStart = Grid.Anyone.Values[start], extra = 0;
        for (int i = start + Terms.Schedule.Lag, end = EdgeAfter(Terms.Schedule.CertainEnd, start) + Terms.Schedule.Lag; i < end; i++)
            extra += payments[i] * discount[i] * (aliveAtStart - share[i]);
        return extra;
    }

    private void FillClaims(int periods)
    {
        // In the last period only deaths before the end of cover count.
        if (periods > 0 && (Terms.CoverEndsAtAge || Terms.Annuity.DeathBenefit is DecreasingBequest))
        {
            Extra.TakeAt(Terms, Terms.CoverEnd, Terms.CoverEndsAtAge);
            Grid.CopySurvival(Extra, periods, Terms.Annuity.Joint is not null);
        }

        if (Terms.Annuity is { Joint: { IsReduced: true } joint, DeathBenefit: Core.CashRefund })
        {
            reducedRefund.Prepare(Grid, paid, periods, joint);
            return;
        }

        ReadOnlySpan<Lanes> alive = Grid.Anyone.Vectors, aliveNext = Grid.Anyone.Successors, discountNext = Grid.Discount.Successors;
        Span<Lanes> claim = claims.Resize(Column.VectorsFor(periods));
        for (int i = 0; i < claim.Length; i++)
            claim[i] = discountNext[i] * (alive[i] - aliveNext[i]);
        MemoryMarshal.Cast<Lanes, double>(claim)[periods..].Clear();
    }
}
