using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Survival and discount at a set of times: all that a valuation knows of a basis.</summary>
internal sealed class Sample
{
    private readonly Column anyone = new(), paying = new(), unbumpedDiscount = new();

    public Sample() => Anyone = Paying = Annuitant;

    /// <summary>The times, in rising order, which the caller writes first.</summary>
    public Column Times { get; } = new();

    public Column Annuitant { get; } = new();

    public Column Partner { get; } = new();

    /// <summary>The chance that anyone is alive.</summary>
    public Column Anyone { get; private set; }

    /// <summary>The expected share of the income.</summary>
    public Column Paying { get; private set; }

    public Column Discount { get; } = new();

    /// <summary>The rate at which the discount factor falls; filled by <see cref="TakeDecline"/>.</summary>
    public Column Decline { get; } = new();

    /// <summary>Fills survival and discount.</summary>
    /// <param name="terms">Whose, and on what basis.</param>
    /// <param name="stride">See <see cref="Core.Times"/>.</param>
    /// <param name="endsAtFixedAge">The last vector is a time set by an attained age, which comes nearer as the lives age.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Take(Terms terms, double stride = 0, bool endsAtFixedAge = false)
    {
        var times = new Times(Times.Vectors, stride);
        TakeDiscount(terms, stride);
        TakeLife(terms.Basis.Mortality, terms.Annuity.Annuitant, terms.Bump.Annuitant, times, endsAtFixedAge, Annuitant);
        if (terms.Annuity.Joint is { } joint)
        {
            TakeLife(terms.Basis.Mortality, joint.Partner, terms.Bump.Partner, times, endsAtFixedAge, Partner);
            Anyone = Combine(1, 1, anyone);
            Paying = joint.IsReduced ? Combine(joint.AnnuitantShare, joint.PartnerShare, paying) : Anyone;
        }
        else if (Anyone != Annuitant)
        {
            Anyone = Paying = Annuitant;
        }
    }

    public void TakeAt(Terms terms, double time, bool endsAtFixedAge = false)
    {
        Times.Resize(1)[0] = Vector512.Create(time);
        Take(terms, stride: 0, endsAtFixedAge);
    }

    public void TakeDiscount(Terms terms, double stride = 0)
    {
        terms.Basis.Interest.Discount(new Times(Times.Vectors, stride), Discount.Resize(Times.Vectors.Length));
        if (terms.Bump.RateShift is { } shift)
            BumpDiscount(shift, terms.Bump.IsSecondOrder);
    }

    /// <summary>Fills <see cref="Decline"/>, for times of which no vector straddles a kink of the curve.</summary>
    public void TakeDecline(Terms terms)
    {
        Interest interest = terms.Basis.Interest;
        ReadOnlySpan<Lanes> times = Times.Vectors, discount = Discount.Vectors;
        Span<Lanes> decline = Decline.Resize(times.Length);
        bool isFlat = interest.LastKink == 0;
        double forward = interest.FinalForward;
        for (int i = 0; i < decline.Length; i++)
            decline[i] = discount[i] * (isFlat ? forward : interest.ForwardAt(times[i][0]));
        if (terms.Bump.RateShift is { } shift)
            BumpDecline(interest, shift, terms.Bump.IsSecondOrder);
    }

    /// <summary>Copies what another sample found at its one time over this one's value at an index.</summary>
    public void CopySurvival(Sample point, int index, bool isJoint)
    {
        Annuitant.Values[index] = point.Annuitant.Values[0];
        Anyone.Values[index] = point.Anyone.Values[0];
        if (isJoint)
            Partner.Values[index] = point.Partner.Values[0];
    }

    /// <summary>Makes the first value that of time 0, where everyone is alive and nothing is discounted.</summary>
    public void StartAtZero(bool isJoint)
    {
        Times.Values[0] = 0;
        Discount.Values[0] = Annuitant.Values[0] = Anyone.Values[0] = Paying.Values[0] = 1;
        if (isJoint)
            Partner.Values[0] = 1;
    }

    private static void TakeLife(Mortality mortality, Life life, Variable? bump, Times times, bool endsAtFixedAge, Column column)
    {
        Span<Lanes> survival = column.Resize(times.Vectors.Length);
        survival.Clear();
        mortality.AddSurvival(life, 1, times, survival);
        if (bump is { } variable)
            mortality.AddSlope(life, variable, 1, times, survival);
        if (bump == Variable.Age && endsAtFixedAge)
            mortality.AddSlope(life, Variable.Time, -1, new Times(times.Vectors[^1..]), survival[^1..]);
    }

    private Column Combine(double annuitantShare, double partnerShare, Column result)
    {
        ReadOnlySpan<Lanes> first = Annuitant.Vectors, second = Partner.Vectors;
        Span<Lanes> shares = result.Resize(first.Length);
        for (int i = 0; i < shares.Length; i++)
            shares[i] = annuitantShare * first[i] + partnerShare * second[i] + (1 - annuitantShare - partnerShare) * first[i] * second[i];
        return result;
    }

    // A shift of size h multiplies a discount factor by exp(−h × y), y being the shift's exponent; its derivatives are −y and y².
    private void BumpDiscount(Interest shift, bool isSecondOrder)
    {
        ReadOnlySpan<Lanes> times = Times.Vectors;
        Span<Lanes> discount = Discount.Vectors;
        for (int i = 0; i < discount.Length; i++)
        {
            Lanes exponent = shift.ExponentAt(times[i]);
            discount[i] += discount[i] * (isSecondOrder ? exponent * exponent : -exponent);
        }
    }

    private void BumpDecline(Interest interest, Interest shift, bool isSecondOrder)
    {
        ReadOnlySpan<Lanes> times = Times.Vectors;
        Span<Lanes> decline = Decline.Vectors, unbumped = unbumpedDiscount.Resize(times.Length);
        interest.Discount(new Times(times), unbumped);
        for (int i = 0; i < decline.Length; i++)
            decline[i] += unbumped[i] * shift.ForwardAt(times[i][0]) * (isSecondOrder ? -2 * shift.ExponentAt(times[i]) : Lanes.One);
    }
}
