namespace PricingGrid.Core;

/// <summary>What survival is differentiated by.</summary>
internal enum Variable
{
    /// <summary>The age at time 0, from above.</summary>
    Age,

    /// <summary>A factor on the life's multiplier, at 1.</summary>
    Multiplier,

    /// <summary>Time. At a kink it is taken on the side from which ageing approaches a fixed attained age.</summary>
    Time,
}

/// <summary>How a curve's derivative by age can be had, from the best case to the worst.</summary>
internal enum AgeDerivative
{
    /// <summary>As a slope by <see cref="Variable.Age"/>.</summary>
    Exact,

    /// <summary>Only by pricing a slightly older life.</summary>
    ByDifference,

    /// <summary>Not at all, since there are no rates for an older life.</summary>
    None,
}

/// <summary>
/// One life's chance of being alive at each time. It is all that a calculation knows of laws, tables, sexes, classes and
/// adjustments. It is a single <see cref="Lifetime"/>, or a <see cref="MixedSurvival"/> of several.
/// </summary>
internal abstract class SurvivalCurve
{
    /// <summary>The rate at which the whole force of mortality grows with age, if that is the same at every age.</summary>
    public virtual double? UniformAgeing => null;

    public abstract AgeDerivative AgeDerivative { get; }

    /// <summary>Whether any of it is a user's own function, which may have kinks that nothing here knows of.</summary>
    public virtual bool IsUsersOwn => false;

    /// <summary>What a user should know about the rates that apply before a time.</summary>
    public virtual void AddWarnings(List<string> warnings, double until) { }

    /// <summary>
    /// A time by which survival × exp(−decay × t) has fallen for good to exp(−depth) of what it is at <paramref name="from"/>.
    /// It may be later than needed, and is infinite if there is none.
    /// </summary>
    public abstract double NegligibleAfter(double from, double decay, double depth);

    /// <summary>The quadrature panels a year that follow survival from the given time on, between kinks.</summary>
    public abstract double PanelsPerYear(double from);

    /// <summary>The first later time at which survival is not smooth, or infinity.</summary>
    public virtual double NextKink(double time) => double.PositiveInfinity;

    /// <summary>The lifetimes of which this curve is the weighted mean.</summary>
    public abstract WeightedLifetime[] Lifetimes(double weight = 1);

    /// <summary>The same life with its multiplier scaled.</summary>
    public abstract SurvivalCurve Shocked(double factor);

    public double At(double time) => At(Vector512.Create(time)).ToScalar();

    /// <summary>Survival at eight times in rising order.</summary>
    public Lanes At(Lanes times)
    {
        Lanes survival = default;
        Write(new Times(new(in times)), new(ref survival));
        return survival;
    }

    /// <summary>A derivative of survival at eight times in rising order.</summary>
    public Lanes SlopeAt(Variable variable, Lanes times)
    {
        Lanes slope = default;
        AddSlope(variable, 1, new Times(new(in times)), new(ref slope));
        return slope;
    }

    /// <summary>Writes survival.</summary>
    public virtual void Write(Times times, Span<Lanes> survival)
    {
        survival.Clear();
        Add(1, times, survival);
    }

    /// <summary>Adds weight × survival to each sum.</summary>
    public abstract void Add(double weight, Times times, Span<Lanes> sums);

    /// <summary>Adds weight × the derivative of survival to each sum.</summary>
    public abstract void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums);

    /// <summary>Writes survival, which is already known, plus its derivative.</summary>
    public virtual void WriteBumped(Variable variable, Times times, ReadOnlySpan<Lanes> survival, Span<Lanes> bumped)
    {
        survival.CopyTo(bumped);
        AddSlope(variable, 1, times, bumped);
    }
}
