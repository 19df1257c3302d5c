using System.Runtime.InteropServices;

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
/// <param name="times">The times, which may go on past the last amount.</param>
internal sealed class CashFlowSeries(CashFlowKind kind, Column times)
{
    private readonly Column amounts = new();

    public CashFlowKind Kind => kind;

    /// <summary>Where a payment on the edge of two periods belongs.</summary>
    public Timing Timing { get; private set; }

    /// <summary>If this is not 0, payment number k is at the time (k + <see cref="Phase"/>) ÷ this.</summary>
    public int PerYear { get; private set; }

    /// <summary>Above −1, and at most 0. Where it is negative, payment 0 is of nothing.</summary>
    public double Phase { get; private set; }

    public ReadOnlySpan<Lanes> Amounts => amounts.Vectors;

    public ReadOnlySpan<Lanes> Times => times.Vectors[..amounts.Vectors.Length];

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

    /// <summary>Makes room for new amounts, which the caller then writes.</summary>
    public Span<Lanes> Reset(int vectors, Timing timing, int perYear = 0, double phase = 0)
    {
        Timing = timing;
        PerYear = perYear;
        Phase = phase;
        return amounts.Resize(vectors);
    }

    /// <summary>Writes the total of each period of a report, and returns as many as the times reach into.</summary>
    public Span<double> SumByPeriod(int periodsPerYear, Column result)
    {
        ReadOnlySpan<double> payments = amounts.Values;
        int periods = PeriodOf(times.Values[payments.Length - 1], Timing.Advance, periodsPerYear) + 1;
        result.Resize(Column.VectorsFor(periods)).Clear();
        Span<double> totals = result.Values;
        if (PerYear >= periodsPerYear)
        {
            // Only a payment in advance at time 0 opens the first period. Otherwise payment 0 is of nothing.
            bool opensPeriods = Phase == 0 && Timing == Timing.Advance;
            SumRuns(opensPeriods ? payments : payments[1..], PerYear / periodsPerYear, totals);
            return totals;
        }

        ReadOnlySpan<double> years = times.Values;
        for (int i = 0; i < payments.Length; i++)
            totals[PeriodOf(years[i], Timing, periodsPerYear)] += payments[i];
        return totals;
    }

    /// <summary>Adds up each run of so many payments. The last run may be short.</summary>
    private static void SumRuns(ReadOnlySpan<double> payments, int run, Span<double> totals)
    {
        if (run == 1)
        {
            payments.CopyTo(totals);
            return;
        }

        int period = 0;
        if (run == 12)
        {
            ReadOnlySpan<Vector256<double>> thirds = MemoryMarshal.Cast<double, Vector256<double>>(payments);
            for (int i = 0; i + 2 < thirds.Length; i += 3)
            {
                Vector256<double> year = thirds[i] + thirds[i + 1] + thirds[i + 2];
                totals[period++] = Vector128.Sum(year.GetLower() + year.GetUpper());
            }
        }

        for (int first = period * run; first < payments.Length; first += run)
        {
            double total = 0;
            foreach (double payment in payments[first..Math.Min(first + run, payments.Length)])
                total += payment;
            totals[period++] = total;
        }
    }
}
