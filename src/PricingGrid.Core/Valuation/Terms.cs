namespace PricingGrid.Core;

/// <summary>What is being valued, and how far ahead it matters. One instance a thread is reused.</summary>
internal sealed class Terms
{
    // What lies beyond the horizon is below exp(−32) of the income's value.
    private const double Depth = 32;

    // An income that starts deeper than this is worth less than 1e-9, and is refused.
    private const double WorthlessDepth = 23;

    // Factors beyond exp(650) leave no room in a double for their products.
    private const double LargestExponent = 650;

    private Schedule schedule;
    private Bump bump;

    public Annuity Annuity { get; private set; } = null!;

    public Basis Basis { get; private set; } = null!;

    public ref readonly Bump Bump => ref bump;

    public ref readonly Schedule Schedule => ref schedule;

    public Outlook Annuitant { get; private set; }

    /// <summary>The default if there is no partner.</summary>
    public Outlook Partner { get; private set; }

    /// <summary>The last time that the valuation needs.</summary>
    public double Horizon { get; private set; }

    /// <summary>When a lump sum on death stops being due, whatever its amount.</summary>
    public double CoverEnd { get; private set; }

    /// <summary>Whether an age, not a term, ends the cover.</summary>
    public bool CoverEndsAtAge { get; private set; }

    public static RefusalException TooSlow() => new(
        "basis", "On this basis the income's value converges too slowly to be computed: interest and mortality together barely exceed its growth.", RefusalCause.TooSlow);

    public void Set(Annuity annuity, Basis basis, in Bump bump)
    {
        (Annuity, Basis, this.bump, schedule) = (annuity, basis, bump, new Schedule(annuity.Payments));

        // A lump sum does not shrink with a shrinking income.
        double growth = schedule.Escalation.Growth, slowest = annuity.DeathBenefit is CashRefund or DecreasingBequest ? Math.Max(0, growth) : growth;
        double period = schedule.PerYear == 0 ? 0 : 1.0 / schedule.PerYear, firstDue = schedule.Start + schedule.Lag * period;
        Annuitant = Survey(annuity.Annuitant, firstDue, slowest);
        Partner = annuity.Joint is { } joint ? Survey(joint.Partner, firstDue, slowest) : default;

        double lastDeath = Math.Max(Annuitant.Years, Partner.Years);
        double limit = annuity.YearsToRefundLimit;
        CoverEnd = Math.Min(lastDeath + period, annuity.DeathBenefit is DecreasingBequest bequest ? bequest.Years : Math.Min(limit, schedule.End));
        CoverEndsAtAge = limit <= CoverEnd + 1e-9;
        Horizon = Math.Max(Math.Min(lastDeath, schedule.End), Math.Max(schedule.CertainEnd, schedule.Start + period));
        if (annuity.DeathBenefit is InstalmentRefund)
            Horizon = schedule.Start + Math.Ceiling(Math.Max(Horizon, basis.Interest.LastKink) - schedule.Start);
        else if (annuity.DeathBenefit is not null)
            Horizon = Math.Max(Horizon, CoverEnd);

        if (double.IsInfinity(Horizon))
            throw new RefusalException("basis", "On this basis the income's value does not converge: interest and mortality together must exceed its growth.", RefusalCause.Divergent);
        if (Math.Max(0, growth * Horizon) + Math.Max(0, -basis.Interest.ExponentAt(Horizon)) > LargestExponent)
            throw TooSlow();
    }

    /// <summary>Moves the horizon, to value the instalments that fall after another one.</summary>
    public void MoveHorizon(double horizon) => Horizon = horizon;

    private Outlook Survey(Life life, double firstDue, double growth)
    {
        (Mortality mortality, Interest interest) = Basis;
        double decay = interest.LowestForward - growth;
        double from = firstDue == 0 ? 0 : Math.Min(firstDue, mortality.Reach(life, 0, decay, WorthlessDepth));
        double years = mortality.Reach(life, from, decay, Depth);
        if (interest.LastKink > 0 && years > interest.LastKink)
            years = Math.Min(years, mortality.Reach(life, Math.Max(from, interest.LastKink), interest.FinalForward - growth, Depth));
        return new Outlook(from, years);
    }
}

/// <summary>The stretch of a life that carries the income's value, from its first payment until nothing is left.</summary>
internal readonly record struct Outlook(double From, double Years);
