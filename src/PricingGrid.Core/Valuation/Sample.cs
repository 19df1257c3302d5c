using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Survival and discount at a set of times: all that a valuation knows of a basis.
/// Each is taken on its own and outlasts a <see cref="Bump"/>, so that only what changes is worked out again.
/// </summary>
internal sealed class Sample
{
    private readonly Column annuitant = new(),
        partner = new(),
        discount = new(),
        bumped = new(),
        anyone = new(),
        paying = new(),
        decline = new();
    private double stride;
    private bool startsAtZero,
        isJoint,
        isReduced,
        bumpsAnnuitant,
        bumpsPartner,
        bumpsDiscount;

    /// <summary>In rising order.</summary>
    public Column Times { get; } = new();

    public Column Annuitant => bumpsAnnuitant ? bumped : annuitant;

    public Column Partner => bumpsPartner ? bumped : partner;

    /// <summary>The chance that anyone is alive.</summary>
    public Column Anyone => isJoint ? anyone : Annuitant;

    /// <summary>The expected share of the income.</summary>
    public Column Paying => isReduced ? paying : Anyone;

    public Column Discount => bumpsDiscount ? bumped : discount;

    private Times Spaced => new(Times.Vectors, stride);

    /// <summary>Makes room for new times, which the caller then writes.</summary>
    /// <param name="vectors">How many.</param>
    /// <param name="stride">See <see cref="Core.Times"/>.</param>
    /// <param name="startsAtZero">The first time stands for 0, though it may be earlier to keep the stride even.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lanes> Lay(int vectors, double stride = 0, bool startsAtZero = false)
    {
        (this.stride, this.startsAtZero) = (stride, startsAtZero);
        return Times.Resize(vectors);
    }

    /// <summary>Takes survival without a bump. <see cref="BumpLives"/> must follow.</summary>
    public void TakeLives(Terms terms)
    {
        TakeLife(terms.Basis.Mortality, terms.Annuity.Annuitant, annuitant);
        if (terms.Annuity.Joint is { } joint)
            TakeLife(terms.Basis.Mortality, joint.Partner, partner);
    }

    /// <summary>Takes discount without a bump. <see cref="BumpDiscount"/> must follow.</summary>
    public void TakeDiscount(Terms terms)
    {
        terms.Basis.Interest.Discount(Spaced, discount.Resize(Times.Vectors.Length));
        StartAtOne(discount);
    }

    /// <summary>Survival, with any bump, at one time.</summary>
    public void TakeLivesAt(Terms terms, double time, bool isFixedAge = false)
    {
        Lay(1)[0] = Vector512.Create(time);
        TakeLives(terms);
        BumpLives(terms, isFixedAge);
    }

    /// <summary>Gives survival the terms' bump, or takes the last one off it.</summary>
    /// <param name="terms">Whose, and on what basis.</param>
    /// <param name="endsAtFixedAge">The last vector is a time set by an attained age, which comes nearer as the lives age.</param>
    public void BumpLives(Terms terms, bool endsAtFixedAge = false)
    {
        Joint? joint = terms.Annuity.Joint;
        (bumpsAnnuitant, bumpsPartner) = (terms.Bump?.Annuitant is not null, terms.Bump?.Partner is not null);
        (isJoint, isReduced) = (joint is not null, joint is { IsReduced: true });
        if (terms.Bump?.Annuitant is { } variable)
            BumpLife(terms.Basis.Mortality, terms.Annuity.Annuitant, variable, endsAtFixedAge, annuitant);
        if (joint is null)
            return;

        if (terms.Bump?.Partner is { } other)
            BumpLife(terms.Basis.Mortality, joint.Partner, other, endsAtFixedAge, partner);
        Combine(1, 1, anyone);
        if (isReduced)
            Combine(joint.AnnuitantShare, joint.PartnerShare, paying);
    }

    /// <summary>Gives discount the terms' bump, or takes the last one off it.</summary>
    public void BumpDiscount(Terms terms)
    {
        bumpsDiscount = terms.Bump?.RateShift is not null;
        if (terms.Bump?.RateShift is { } shift)
            BumpFactors(shift, terms.Bump.IsSecondOrder);
    }

    /// <summary>
    /// A discount factor falls at the forward force × itself, and under a bump by this much more. It is empty without one.
    /// No vector of times may straddle a kink of the curve.
    /// </summary>
    public ReadOnlySpan<Lanes> FurtherDecline(Terms terms) =>
        terms.Bump?.RateShift is { } shift ? FurtherDecline(shift, terms.Bump.IsSecondOrder) : default;

    private void TakeLife(Mortality mortality, Life life, Column column)
    {
        mortality.Survive(life, Spaced, column.Resize(Times.Vectors.Length));
        StartAtOne(column);
    }

    private void BumpLife(Mortality mortality, Life life, Variable variable, bool endsAtFixedAge, Column unbumped)
    {
        Span<Lanes> known = unbumped.Vectors,
            survival = bumped.Resize(known.Length);
        mortality.Bump(life, variable, Spaced, known, survival);
        if (variable == Variable.Age && endsAtFixedAge)
            mortality.AddSlope(life, Variable.Time, -1, new Times(Times.Vectors[^1..]), survival[^1..]);
        StartAtOne(bumped);
    }

    // A shift of size h multiplies a discount factor by exp(−h × y), y being the shift's exponent; its derivatives are −y and y².
    private void BumpFactors(Interest shift, bool isSecondOrder)
    {
        Span<Lanes> result = bumped.Resize(discount.Vectors.Length);
        if (shift != Bump.Parallel)
            shift.Exponents(Times.Vectors, result);
        ReadOnlySpan<Lanes> factors = discount.Vectors[..result.Length],
            exponents = shift == Bump.Parallel ? Times.Vectors[..result.Length] : result;
        for (int i = 0; i < result.Length; i++)
            result[i] = factors[i] - factors[i] * (isSecondOrder ? -exponents[i] * exponents[i] : exponents[i]);
        StartAtOne(bumped);
    }

    private Span<Lanes> FurtherDecline(Interest shift, bool isSecondOrder)
    {
        if (shift == Bump.Parallel && !isSecondOrder)
            return discount.Vectors;

        Span<Lanes> times = Times.Vectors,
            factors = discount.Vectors,
            result = decline.Resize(times.Length);
        if (isSecondOrder)
        {
            for (int i = 0; i < result.Length; i++)
                result[i] = -2 * times[i] * factors[i];
        }
        else
        {
            for (int i = 0; i < result.Length; i++)
                result[i] = shift.ForwardAt(times[i].ToScalar()) * factors[i];
        }

        return result;
    }

    private void Combine(double annuitantShare, double partnerShare, Column result)
    {
        ReadOnlySpan<Lanes> first = Annuitant.Vectors,
            second = Partner.Vectors;
        Span<Lanes> shares = result.Resize(first.Length);
        for (int i = 0; i < shares.Length; i++)
            shares[i] =
                annuitantShare * first[i]
                + partnerShare * second[i]
                + (1 - annuitantShare - partnerShare) * first[i] * second[i];
    }

    private void StartAtOne(Column column)
    {
        if (startsAtZero)
            column.Values[0] = 1;
    }
}
