namespace PricingGrid.Core;

/// <summary>A contract's payments resolved into times from the valuation date. The start may be in the past.</summary>
internal readonly record struct Schedule
{
    /// <summary>A time within this part of a period of a due date is on it.</summary>
    public const double OnEdge = 1e-9;

    // A time within this many years of a kink is past it.
    private const double OnKink = 1e-11;

    public Schedule(Payments payments, double start)
    {
        PerYear = (int)payments.Frequency;
        Period = PerYear == 0 ? 0 : 1.0 / PerYear;
        Start = start;
        Escalation = payments.Escalation;
        Lag = payments.Timing == Timing.Arrears ? 1 : 0;
        CertainEnd = start + WholePeriods(payments.CertainYears);
        End = payments.TermYears is { } term ? start + WholePeriods(term) : double.PositiveInfinity;
    }

    /// <summary>Payments a year; 0 for a continuous income.</summary>
    public int PerYear { get; }

    /// <summary>The periods from the start to the first payment: 1 in arrears, 0 in advance.</summary>
    public int Lag { get; }

    public double Start { get; }

    /// <summary>The end of the certain period; the start, if there is none.</summary>
    public double CertainEnd { get; }

    /// <summary>The end of the term; infinite for a lifelong income.</summary>
    public double End { get; }

    public Escalation Escalation { get; }

    /// <summary>The years between due dates; 0 for a continuous income.</summary>
    public double Period { get; }

    /// <summary>The end of the term, or of the last step that pays anything.</summary>
    public double IncomeEnd => Math.Min(End, Start + Escalation.YearsOfIncome);

    public bool HasCertainPeriod => CertainEnd > Start;

    /// <summary>How many payments were made before the valuation date, or in arrears on it, if there were no term.</summary>
    public int PaymentsMade
    {
        get
        {
            double periods = -Start * PerYear;
            return (int)Math.Max(0, Lag == 1 ? Math.Floor(periods + OnEdge) : Math.Ceiling(periods - OnEdge));
        }
    }

    /// <summary>The year from the start, counted from 0, to which the next payment belongs.</summary>
    public double YearOfNextPayment => PerYear > 0 ? PaymentsMade / PerYear : Math.Max(0, Math.Floor(OnEdge - Start));

    /// <summary>The total of the payments that have been made.</summary>
    public double PaidSoFar => PerYear > 0 ? Escalation.PaidAfter(PaymentsMade * Period) : PaidBy(0);

    /// <summary>The yearly rate of income at a time that is not on an edge.</summary>
    public double RateAt(double time) => time < Start || time > End ? 0 : Escalation.IncomeIn(Math.Floor(time - Start));

    /// <summary>What the income has paid by then, counted as a steady flow.</summary>
    public double PaidBy(double time) => time <= Start ? 0 : Escalation.PaidAfter(time - Start);

    /// <summary>The inverse of <see cref="PaidBy"/>.</summary>
    public double TimeToPay(double amount) => Start + Escalation.YearsToPay(Math.Max(0, amount));

    /// <summary>The start of the period that holds a time.</summary>
    public double PeriodStart(double time) => Start + Math.Floor((time - Start) * PerYear + OnEdge) / PerYear;

    /// <summary>The income that has accrued by a time since the last due date.</summary>
    public double AccruedAt(double time)
    {
        double years = time - PeriodStart(time);
        return years * PerYear > OnEdge ? years * RateAt(time) : 0;
    }

    /// <summary>The first later time at which the income starts, steps, falls due or ends; or <paramref name="other"/>, if that is later and comes first.</summary>
    public double NextKink(double time, double other)
    {
        double next = NextStep(time);
        foreach (double kink in (ReadOnlySpan<double>)[Start, CertainEnd, End, other])
        {
            if (kink > time && kink < next)
                next = kink;
        }

        return next;
    }

    private double NextStep(double time)
    {
        if (time < Start || (PerYear == 0 && Escalation.IsLevel))
            return double.PositiveInfinity;

        int stepsPerYear = Math.Max(1, PerYear);
        double next = Start + (Math.Floor((time - Start + OnKink) * stepsPerYear) + 1) / stepsPerYear;

        // So far ahead that a step is lost in rounding, there are no more.
        return next > time ? next : double.PositiveInfinity;
    }

    private double WholePeriods(double years) =>
        PerYear == 0 || years == 0 ? years : Math.Round(years * PerYear) / PerYear;
}
