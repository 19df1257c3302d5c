using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The parts of a <see cref="CashFlowAmounts"/>.</summary>
internal enum CashFlowKind
{
    Income,
    DeathBenefit,
    Expenses,
}

/// <summary>One contract's expected payments of one kind, at rising times: money, not discounted. It is filled again for each contract.</summary>
/// <param name="kind">What is paid.</param>
internal sealed class CashFlowSeries(CashFlowKind kind)
{
    private readonly Column amounts = new();

    // Evenly spaced times are written out only when they are asked for.
    private readonly Column times = new();
    private bool hasTimes;

    public CashFlowKind Kind => kind;

    /// <summary>Where a payment on the edge of two periods belongs.</summary>
    public Timing Timing { get; private set; }

    /// <summary>If this is not 0, payment number k is at the time (k + <see cref="Phase"/>) ÷ this.</summary>
    public int PerYear { get; private set; }

    /// <summary>Above −1, and at most 0. Where it is negative, payment 0 is of nothing, and is before time 0 only to keep the stride even.</summary>
    public double Phase { get; private set; }

    public Span<Lanes> Amounts => amounts.Vectors;

    public ReadOnlySpan<Lanes> Times => hasTimes ? times.Vectors : WriteEvenTimes();

    public double LastTime => PerYear > 0 ? (amounts.Values.Length - 1 + Phase) / PerYear : times.Values[^1];

    /// <summary>The period of a report, counted from 0, to which a payment belongs.</summary>
    public static int PeriodOf(double time, Timing timing, int periodsPerYear)
    {
        double periods = time * periodsPerYear;
        double index =
            timing == Timing.Advance
                ? Math.Floor(periods + Schedule.OnEdge)
                : Math.Ceiling(periods - Schedule.OnEdge) - 1;
        return (int)Math.Max(0, index);
    }

    /// <summary>Writes the time of each of a row of evenly spaced payments.</summary>
    [MethodImpl(Exponent.Kernel)]
    public static void WriteTimes(int perYear, double phase, Span<Lanes> times)
    {
        Lanes period = Vector512.Create(1.0 / perYear);
        Lanes numbers = Lanes.Indices;
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = (numbers + Vector512.Create(phase)) * period;
            numbers += Vector512.Create((double)Column.Width);
        }
    }

    /// <summary>Makes room for amounts at evenly spaced times, which the caller then writes.</summary>
    public Span<Lanes> Reset(int vectors, Timing timing, int perYear, double phase)
    {
        Timing = timing;
        PerYear = perYear;
        Phase = phase;
        hasTimes = false;
        return amounts.Resize(vectors);
    }

    /// <summary>Makes room for amounts at these times, none of which is on the edge of a period.</summary>
    public Span<Lanes> Reset(ReadOnlySpan<Lanes> nodes)
    {
        Reset(nodes.Length, Timing.Arrears, perYear: 0, phase: 0);
        nodes.CopyTo(times.Resize(nodes.Length));
        hasTimes = true;
        return amounts.Vectors;
    }

    /// <summary>Writes the total of each period of a report, and returns as many as the times reach into.</summary>
    public Span<double> SumByPeriod(int periodsPerYear, Column result)
    {
        Span<double> payments = amounts.Values;
        int periods = PeriodOf(LastTime, Timing.Advance, periodsPerYear) + 1;
        Span<Lanes> vectors = result.Resize(Column.VectorsFor(periods));
        Span<double> totals = result.Values;
        if (PerYear > 0 && PerYear % periodsPerYear == 0)
        {
            // The runs write every period but perhaps the last.
            vectors[^1] = Lanes.Zero;

            // Only a payment in advance at time 0 opens the first period. Otherwise payment 0 is of nothing.
            bool opensPeriods = Phase == 0 && Timing == Timing.Advance;
            SumRuns(opensPeriods ? payments : payments[1..], PerYear / periodsPerYear, totals);
            return totals;
        }

        vectors.Clear();
        ReadOnlySpan<double> years = Times.AsValues();
        for (int i = 0; i < payments.Length; i++)
            totals[PeriodOf(years[i], Timing, periodsPerYear)] += payments[i];
        return totals;
    }

    /// <summary>Adds up each run of so many payments. The last run may be short.</summary>
    [MethodImpl(Exponent.Kernel)]
    private static void SumRuns(Span<double> payments, int run, Span<double> totals)
    {
        if (run == 1)
        {
            payments.CopyTo(totals);
            return;
        }

        int period = 0;
        if (run == 12)
        {
            Span<TwelveMonths> years = TwelveMonths.Of(payments);
            Span<double> ofYears = totals[..years.Length];
            for (int year = 0; year < years.Length; year++)
                ofYears[year] = (years[year].First + years[year].Middle + years[year].Last).Total();
            period = years.Length;
        }

        for (int first = period * run; first < payments.Length; first += run)
        {
            double total = 0;
            foreach (double payment in payments[first..Math.Min(first + run, payments.Length)])
                total += payment;
            totals[period++] = total;
        }
    }

    private Span<Lanes> WriteEvenTimes()
    {
        WriteTimes(PerYear, Phase, times.Resize(amounts.Vectors.Length));
        hasTimes = true;
        return times.Vectors;
    }
}
