namespace PricingGrid.Core;

/// <summary>The stretch of a life that carries the income's value, from its first payment until nothing is left.</summary>
internal readonly record struct LifeSpan(double From, double Until);

/// <summary>What a <see cref="Valuation"/> is valuing at the moment, and how far ahead that matters.</summary>
internal sealed class ValuationTerms
{
    // An income that starts deeper than this is worth less than 1e-9, and is refused.
    private const double WorthlessDepth = 23;

    private long contractVersion;
    private double growth;

    public ResolvedContract Contract { get; private set; } = null!;

    public Interest Interest { get; private set; } = null!;

    public Bump? Bump { get; private set; }

    public ref readonly Benefits Benefits => ref Contract.Benefits;

    public ref readonly Schedule Schedule => ref Contract.Schedule;

    public LifeSpan Annuitant { get; private set; }

    /// <summary>The default if there is no partner.</summary>
    public LifeSpan Partner { get; private set; }

    /// <summary>The last time that the valuation needs.</summary>
    public double Horizon { get; private set; }

    /// <summary>The end of a lump sum's cover, or of the lives if that comes first.</summary>
    public double CoverEnd { get; private set; }

    /// <summary>Whether the contract ends the cover while someone may still be alive.</summary>
    public bool CoverEndsInLife => Contract.OnDeath.End <= CoverEnd + DeathCover.SameTime;

    /// <summary>Whether an attained age does so.</summary>
    public bool CoverEndsAtAge => Contract.OnDeath.EndsAtAge && CoverEndsInLife;

    /// <summary>Whether the lives alone set the horizon, so that it holds at any interest that is not below the benefits' growth.</summary>
    public bool IsSetByLives { get; private set; }

    /// <summary>Whether <see cref="Set"/> would find the horizon that it found last time.</summary>
    public bool HoldFor(ResolvedContract contract, Interest interest)
    {
        if (contract != Contract || contract.Version != contractVersion)
            return false;
        return interest == Interest
            || (IsSetByLives && interest.LowestForward >= growth && interest.LastKink == Interest.LastKink);
    }

    /// <summary>Changes to an interest that the terms <see cref="HoldFor"/>.</summary>
    public void Move(Interest interest, Bump? bump)
    {
        Interest = interest;
        Bump = bump;
    }

    public void Set(ResolvedContract contract, Interest interest, Bump? bump)
    {
        Contract = contract;
        contractVersion = contract.Version;
        Move(interest, bump);

        ref readonly Benefits benefits = ref contract.Benefits;
        growth = benefits.Growth;
        IsSetByLives =
            interest.LowestForward >= growth && FindLifeSpans(heedsInterest: false) <= Core.Horizon.LongestLife;
        double lastDeath = IsSetByLives ? Math.Max(Annuitant.Until, Partner.Until) : FindLifeSpans(heedsInterest: true);

        CoverEnd = Math.Min(lastDeath + benefits.Schedule.Period, benefits.OnDeath.End);
        Horizon = Core.Horizon.OfContract(benefits, lastDeath);
        if (benefits.OnDeath.PaysInstalments)
            Horizon = Core.Horizon.BeforeLateInstalments(benefits.Schedule, interest, Horizon);

        if (double.IsInfinity(Horizon))
            throw Core.Horizon.Divergent();
        if (Core.Horizon.Overflows(benefits.Schedule, interest, Horizon))
            throw Core.Horizon.TooSlow();
    }

    /// <summary>Finds each life's span, and returns the later end.</summary>
    private double FindLifeSpans(bool heedsInterest)
    {
        ref readonly Schedule schedule = ref Schedule;
        double firstDue = Math.Max(0, schedule.Start + schedule.Lag * schedule.Period);
        Annuitant = SpanOf(Contract.Annuitant, firstDue, heedsInterest);
        Partner = Contract.Partner is { } partner ? SpanOf(partner, firstDue, heedsInterest) : default;
        return Math.Max(Annuitant.Until, Partner.Until);
    }

    private LifeSpan SpanOf(SurvivalCurve life, double firstDue, bool heedsInterest)
    {
        double decay = heedsInterest ? Interest.LowestForward - growth : 0;
        double from = firstDue == 0 ? 0 : Math.Min(firstDue, life.NegligibleAfter(0, decay, WorthlessDepth));
        double until = heedsInterest
            ? Core.Horizon.OfLife(life, Interest, from, growth)
            : life.NegligibleAfter(from, 0, Core.Horizon.Depth);
        return new LifeSpan(from, until);
    }
}
