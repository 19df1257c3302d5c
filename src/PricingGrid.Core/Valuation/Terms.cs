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

    // A life that ends within this many years is followed to its end, even where interest would make its last years negligible.
    private const double LongestLife = 150;

    private Schedule schedule;
    private double slowest;

    public Annuity Annuity { get; private set; } = null!;

    public Basis Basis { get; private set; } = null!;

    public Bump? Bump { get; private set; }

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

    /// <summary>Whether the lives alone set the horizon, so that it holds at any interest that is not below the benefits' growth.</summary>
    public bool IsSetByLives { get; private set; }

    public static RefusalException TooSlow() =>
        new(
            "basis",
            "On this basis the income's value converges too slowly to be computed: interest and mortality together barely exceed its growth.",
            RefusalCause.TooSlow
        );

    /// <summary>When a benefit that grows at some force, and is paid while a life lasts from a time on, has nothing left that matters.</summary>
    /// <remarks>The moment is 2 if the squares of present values matter.</remarks>
    public static double Reach(Basis basis, Life life, double from, double growth, int moment = 1)
    {
        double Years(double start, double forward) =>
            basis.Mortality.Reach(life, start, Math.Min(forward - growth, moment * (forward - growth)), Depth);

        Interest interest = basis.Interest;
        double years = Years(from, interest.LowestForward);
        return interest.LastKink > 0 && years > interest.LastKink
            ? Math.Min(years, Years(Math.Max(from, interest.LastKink), interest.FinalForward))
            : years;
    }

    /// <summary>Whether <see cref="Set"/> would find what it found last time. A contract and a mortality are known by reference.</summary>
    public bool HoldFor(Annuity annuity, Basis basis) =>
        ReferenceEquals(annuity, Annuity)
        && basis.Mortality == Basis.Mortality
        && (
            basis.Interest == Basis.Interest
            || (
                IsSetByLives
                && basis.Interest.LowestForward >= slowest
                && basis.Interest.LastKink == Basis.Interest.LastKink
            )
        );

    /// <summary>Changes to a basis that the terms <see cref="HoldFor"/>.</summary>
    public void Move(Basis basis, Bump? bump) => (Basis, Bump) = (basis, bump);

    public void Set(Annuity annuity, Basis basis, Bump? bump = null)
    {
        (Annuity, Basis, Bump, schedule) = (annuity, basis, bump, new Schedule(annuity.Payments));

        // A lump sum does not shrink with a shrinking income.
        double growth = schedule.Escalation.Growth;
        slowest = annuity.DeathBenefit is CashRefund or DecreasingBequest ? Math.Max(0, growth) : growth;
        double period = schedule.PerYear == 0 ? 0 : 1.0 / schedule.PerYear,
            firstDue = schedule.Start + schedule.Lag * period;
        IsSetByLives = basis.Interest.LowestForward >= slowest && Survey(firstDue, heedsInterest: false) <= LongestLife;
        if (!IsSetByLives)
            Survey(firstDue, heedsInterest: true);

        double lastDeath = Math.Max(Annuitant.Years, Partner.Years);
        double limit = annuity.YearsToRefundLimit;
        CoverEnd = Math.Min(
            lastDeath + period,
            annuity.DeathBenefit is DecreasingBequest bequest ? bequest.Years : Math.Min(limit, schedule.End)
        );
        CoverEndsAtAge = limit <= CoverEnd + 1e-9;
        Horizon = Math.Max(Math.Min(lastDeath, schedule.End), Math.Max(schedule.CertainEnd, schedule.Start + period));
        if (annuity.DeathBenefit is InstalmentRefund)
            Horizon = schedule.Start + Math.Ceiling(Math.Max(Horizon, basis.Interest.LastKink) - schedule.Start);
        else if (annuity.DeathBenefit is not null)
            Horizon = Math.Max(Horizon, CoverEnd);

        if (double.IsInfinity(Horizon))
            throw new RefusalException(
                "basis",
                "On this basis the income's value does not converge: interest and mortality together must exceed its growth.",
                RefusalCause.Divergent
            );
        if (Math.Max(0, growth * Horizon) + Math.Max(0, -basis.Interest.ExponentAt(Horizon)) > LargestExponent)
            throw TooSlow();
    }

    /// <summary>Moves the horizon, to value the instalments that fall after another one.</summary>
    public void MoveHorizon(double horizon) => Horizon = horizon;

    /// <summary>Finds each life's outlook, and returns the later end.</summary>
    private double Survey(double firstDue, bool heedsInterest)
    {
        Annuitant = Survey(Annuity.Annuitant, firstDue, heedsInterest);
        Partner = Annuity.Joint is { } joint ? Survey(joint.Partner, firstDue, heedsInterest) : default;
        return Math.Max(Annuitant.Years, Partner.Years);
    }

    private Outlook Survey(Life life, double firstDue, bool heedsInterest)
    {
        double from =
            firstDue == 0
                ? 0
                : Math.Min(
                    firstDue,
                    Basis.Mortality.Reach(
                        life,
                        0,
                        heedsInterest ? Basis.Interest.LowestForward - slowest : 0,
                        WorthlessDepth
                    )
                );
        return new Outlook(
            from,
            heedsInterest ? Reach(Basis, life, from, slowest) : Basis.Mortality.Reach(life, from, 0, Depth)
        );
    }
}

/// <summary>The stretch of a life that carries the income's value, from its first payment until nothing is left.</summary>
internal readonly record struct Outlook(double From, double Years);
