using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// Survival and discount at a set of times: all that a valuation knows of a basis.
/// Each is taken on its own and outlasts a <see cref="Bump"/>, so that only what changes is worked out again.
/// </summary>
internal sealed class BasisGrid
{
    private readonly Column annuitant = new();
    private readonly Column partner = new();
    private readonly Column discount = new();

    // Stands in for whichever one of those three is bumped.
    private readonly Column bumped = new();

    private readonly Column anyone = new();
    private readonly Column expectedShare = new();
    private readonly Column decline = new();

    private double stride;
    private bool startsAtZero;
    private bool isJoint;
    private bool bumpsAnnuitant;
    private bool bumpsPartner;
    private bool bumpsDiscount;

    /// <summary>In rising order.</summary>
    public Column Times { get; } = new();

    public Column Annuitant => bumpsAnnuitant ? bumped : annuitant;

    public Column Partner => bumpsPartner ? bumped : partner;

    /// <summary>The chance that anyone is alive.</summary>
    public Column Anyone => isJoint ? anyone : Annuitant;

    public Column Discount => bumpsDiscount ? bumped : discount;

    private Times SpacedTimes => new(Times.Vectors, stride);

    /// <summary>Makes room for new times, which the caller then writes.</summary>
    /// <param name="vectors">How many.</param>
    /// <param name="stride">See <see cref="Core.Times"/>.</param>
    /// <param name="startsAtZero">The first time stands for 0, though it may be earlier to keep the stride even.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lanes> NewTimes(int vectors, double stride = 0, bool startsAtZero = false)
    {
        this.stride = stride;
        this.startsAtZero = startsAtZero;
        return Times.Resize(vectors);
    }

    /// <summary>Takes survival without a bump. <see cref="BumpSurvival"/> must follow.</summary>
    public void TakeSurvival(ResolvedContract contract)
    {
        TakeLife(contract.Annuitant, annuitant);
        isJoint = contract.Partner is not null;
        if (contract.Partner is { } second)
            TakeLife(second, partner);
    }

    /// <summary>Takes discount without a bump. <see cref="BumpDiscount"/> must follow.</summary>
    public void TakeDiscount(Interest interest)
    {
        interest.WriteDiscount(SpacedTimes, discount.Resize(Times.Vectors.Length));
        StartAtOne(discount);
    }

    /// <summary>Survival, with any bump, at one time.</summary>
    public void TakeSurvivalAt(ValuationTerms terms, double time, bool isFixedAge = false)
    {
        NewTimes(1)[0] = Vector512.Create(time);
        TakeSurvival(terms.Contract);
        BumpSurvival(terms, isFixedAge);
    }

    /// <summary>Gives survival the terms' bump, or takes the last one off it.</summary>
    /// <param name="terms">Whose survival, and the bump.</param>
    /// <param name="endsAtFixedAge">The last vector is a time set by an attained age, which comes nearer as the lives age.</param>
    public void BumpSurvival(ValuationTerms terms, bool endsAtFixedAge = false)
    {
        bumpsAnnuitant = terms.Bump?.Annuitant is not null;
        bumpsPartner = terms.Bump?.Partner is not null;
        if (terms.Bump?.Annuitant is { } variable)
            BumpLife(terms.Contract.Annuitant, variable, endsAtFixedAge, annuitant);
        if (!isJoint)
            return;

        if (terms.Bump?.Partner is { } partnersVariable)
            BumpLife(terms.Contract.Partner!, partnersVariable, endsAtFixedAge, partner);
        Combine(SurvivorShares.Full, annuitantAtStart: 1, anyone);
    }

    /// <summary>Gives discount a bump, or takes the last one off it.</summary>
    public void BumpDiscount(Bump? bump)
    {
        bumpsDiscount = bump?.RateShift is not null;
        if (bump?.RateShift is { } shift)
            BumpFactors(shift, bump.IsSecondOrder);
    }

    /// <summary>The expected share of the income at each time from the start on, outside any certain period.</summary>
    public Column ExpectedShare(in SurvivorShares shares, double annuitantAtStart)
    {
        if (!isJoint || shares.AreFull)
            return Anyone;

        Combine(shares, annuitantAtStart, expectedShare);
        return expectedShare;
    }

    /// <summary>The chance that a certain period begins, if the start is the time at this index.</summary>
    public double ChanceOfStarting(in SurvivorShares shares, int index) =>
        shares.ChanceOfStarting(Annuitant.Values[index], isJoint ? Partner.Values[index] : 0);

    /// <summary>
    /// A discount factor falls at the forward force × itself, and under a bump by this much more. It is empty without one.
    /// No vector of times may straddle a kink of the curve.
    /// </summary>
    public ReadOnlySpan<Lanes> FurtherDecline(Bump? bump) =>
        bump?.RateShift is { } shift ? FurtherDecline(shift, bump.IsSecondOrder) : default;

    private void TakeLife(SurvivalCurve life, Column column)
    {
        life.Write(SpacedTimes, column.Resize(Times.Vectors.Length));
        StartAtOne(column);
    }

    private void BumpLife(SurvivalCurve life, Variable variable, bool endsAtFixedAge, Column unbumped)
    {
        Span<Lanes> survival = bumped.Resize(unbumped.Vectors.Length);
        life.WriteBumped(variable, SpacedTimes, unbumped.Vectors, survival);
        if (variable == Variable.Age && endsAtFixedAge)
            life.AddSlope(Variable.Time, -1, new Times(Times.Vectors[^1..]), survival[^1..]);
        StartAtOne(bumped);
    }

    // A shift of size h multiplies a discount factor by exp(−h × y), y being the shift's exponent; its derivatives are −y and y².
    private void BumpFactors(Interest shift, bool isSecondOrder)
    {
        Span<Lanes> result = bumped.Resize(discount.Vectors.Length);
        ReadOnlySpan<Lanes> factors = discount.Vectors[..result.Length];
        ReadOnlySpan<Lanes> exponents = Times.Vectors[..result.Length];
        if (shift != Bump.Parallel)
        {
            shift.WriteExponents(Times.Vectors, result);
            exponents = result;
        }

        for (int i = 0; i < result.Length; i++)
            result[i] = factors[i] - factors[i] * (isSecondOrder ? -exponents[i] * exponents[i] : exponents[i]);
        StartAtOne(bumped);
    }

    private Span<Lanes> FurtherDecline(Interest shift, bool isSecondOrder)
    {
        if (shift == Bump.Parallel && !isSecondOrder)
            return discount.Vectors;

        Span<Lanes> times = Times.Vectors;
        Span<Lanes> factors = discount.Vectors;
        Span<Lanes> result = decline.Resize(times.Length);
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

    private void Combine(SurvivorShares shares, double annuitantAtStart, Column result)
    {
        ReadOnlySpan<Lanes> first = Annuitant.Vectors;
        ReadOnlySpan<Lanes> second = Partner.Vectors;
        Span<Lanes> combined = result.Resize(first.Length);
        for (int i = 0; i < combined.Length; i++)
            combined[i] = shares.Expected(first[i], second[i], annuitantAtStart);
    }

    private void StartAtOne(Column column)
    {
        if (startsAtZero)
            column.Values[0] = 1;
    }
}
