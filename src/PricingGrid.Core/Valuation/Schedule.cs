namespace PricingGrid.Core;

/// <summary>A contract's payments resolved into times from the valuation date.</summary>
internal readonly record struct Schedule
{
    private const double OnEdge = 1e-11;

    public Schedule(Payments payments)
    {
        PerYear = (int)payments.Frequency;
        Start = payments.DeferralYears;
        Escalation = payments.Escalation;
        Lag = payments.Timing == Timing.Arrears ? 1 : 0;
        CertainEnd = Start + WholePeriods(payments.CertainYears);
        End = payments.TermYears is { } term ? Start + WholePeriods(term) : double.PositiveInfinity;
    }

    /// <summary>Payments a year; 0 for a continuous income.</summary>
    public int PerYear { get; }

    /// <summary>The periods from the start to the first payment: 1 in arrears, 0 in advance.</summary>
    public int Lag { get; }

    public double Start { get; }

    public double CertainEnd { get; }

    public double End { get; }

    public Escalation Escalation { get; }

    /// <summary>The yearly rate of income at a time that is not on an edge.</summary>
    public double RateAt(double time) => time < Start || time > End ? 0 : Escalation.IncomeIn(Math.Floor(time - Start));

    /// <summary>What the income has paid by then, counted as a steady flow.</summary>
    public double PaidBy(double time) => time <= Start ? 0 : Escalation.PaidAfter(time - Start);

    /// <summary>The inverse of <see cref="PaidBy"/>.</summary>
    public double TimeToPay(double amount) => Start + Escalation.YearsToPay(amount);

    /// <summary>The first later time at which the income starts, steps, falls due or ends; or <paramref name="other"/>, if that is later and comes first.</summary>
    public double NextKink(double time, double other)
    {
        int steps =
            PerYear > 0 ? PerYear
            : Escalation.Rate != 0 ? 1
            : 0;
        double next =
            steps > 0 && time >= Start
                ? Start + (Math.Floor((time - Start + OnEdge) * steps) + 1) / steps
                : double.PositiveInfinity;
        next = next > time ? next : double.PositiveInfinity;
        foreach (double kink in (ReadOnlySpan<double>)[Start, CertainEnd, End, other])
            next = kink > time && kink < next ? kink : next;
        return next;
    }

    private double WholePeriods(double years) =>
        PerYear == 0 || years == 0 ? years : Math.Round(years * PerYear) / PerYear;
}
