namespace PricingGrid.Core;

/// <summary>
/// A contract's <see cref="Core.Benefits"/> and the survival of its lives: all that any calculation knows of it, apart from interest.
/// A <see cref="Workspace"/> fills its instances again for each contract, so that a price allocates nothing.
/// </summary>
internal sealed class ResolvedContract
{
    private static readonly Payments YearlyInAdvance = Payments.Annual with { Timing = Timing.Advance };

    private Benefits benefits;

    public ref readonly Benefits Benefits => ref benefits;

    public ref readonly Schedule Schedule => ref benefits.Schedule;

    public ref readonly DeathCover OnDeath => ref benefits.OnDeath;

    public SurvivalCurve Annuitant { get; private set; } = null!;

    public SurvivalCurve? Partner { get; private set; }

    public bool UsesWoolhouse { get; private set; }

    /// <summary>Changes whenever the instance is filled again, which tells a valuation that its work no longer holds.</summary>
    public long Version { get; private set; }

    // Kept while single lives are priced, for the next couple to fill again.
    private SurvivalCurve? SparePartner { get; set; }

    /// <summary>A new contract on a basis.</summary>
    public static ResolvedContract Of(Annuity annuity, Basis basis)
    {
        var contract = new ResolvedContract();
        contract.Resolve(annuity, basis);
        return contract;
    }

    /// <summary>Benefits that are already resolved, on the lives of a contract. Any spare instance is filled again.</summary>
    public static ResolvedContract Of(
        in Benefits benefits,
        Annuity annuity,
        Mortality mortality,
        ResolvedContract? spare = null
    )
    {
        ResolvedContract contract = spare ?? new ResolvedContract();
        contract.Version++;
        contract.benefits = benefits;
        contract.ResolveLives(annuity, mortality);
        return contract;
    }

    /// <summary>Takes a new contract, and makes every refusal that needs no arithmetic.</summary>
    public void Resolve(Annuity annuity, Basis basis)
    {
        Version++;
        benefits = new Benefits(annuity, annuity.YearsToStart);
        UsesWoolhouse = basis.Approximation == Approximation.Woolhouse;
        if (UsesWoolhouse)
            Woolhouse.Check(benefits);
        ContractRules.CheckInterest(benefits, basis.Interest);
        ResolveLives(annuity, basis.Mortality);
    }

    /// <summary>Takes other payments, made from now while any of a contract's lives is alive.</summary>
    public void ResolveWhileAnyoneLives(ResolvedContract contract, Payments payments)
    {
        Version++;
        benefits = Benefits.WhileAnyoneLives(payments);
        Annuitant = contract.Annuitant;
        Partner = contract.Partner;
    }

    /// <summary>Takes 1 a year in advance while any of a contract's lives is alive, for at most this many years: the shape of expenses and premiums.</summary>
    public void ResolveYearlyInAdvance(ResolvedContract contract, int? years) =>
        ResolveWhileAnyoneLives(contract, years is null ? YearlyInAdvance : YearlyInAdvance with { TermYears = years });

    /// <summary>What a user should know about the contract and the rates that its lives have.</summary>
    public void AddWarnings(List<string> warnings)
    {
        Annuitant.AddWarnings(warnings, until: double.PositiveInfinity);
        Partner?.AddWarnings(warnings, until: double.PositiveInfinity);
        if (OnDeath is { EndsAtAge: true, End: 0 })
            warnings.Add("The annuitant has already reached the cash refund's untilAge, so nothing is refunded.");
    }

    private void ResolveLives(Annuity annuity, Mortality mortality)
    {
        double start = Schedule.Start;
        Annuitant = mortality.CurveFor(new InsuredLife(annuity.Annuitant, InsuredLife.Annuitant, start), Annuitant);
        Partner = null;
        if (annuity.Joint is { } joint)
        {
            Partner = mortality.CurveFor(new InsuredLife(joint.Partner, InsuredLife.Partner, start), SparePartner);
            SparePartner = Partner;
        }
    }
}
