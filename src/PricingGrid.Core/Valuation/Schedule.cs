namespace PricingGrid.Core;

/// <summary>A contract's payments resolved into times from the valuation date.</summary>
internal readonly struct Schedule
{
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

    private double WholePeriods(double years) => PerYear == 0 || years == 0 ? years : Math.Round(years * PerYear) / PerYear;
}
