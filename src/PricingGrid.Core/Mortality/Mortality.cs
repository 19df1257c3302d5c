namespace PricingGrid.Core;

/// <summary>How lives end: a law, a <see cref="MortalityTable"/>, or one for each sex.</summary>
public abstract class Mortality
{
    private protected Mortality() { }

    /// <summary>The chance that the life is alive after the given years.</summary>
    /// <exception cref="RefusalException">There are no rates for this life.</exception>
    public double Survival(Life life, double years)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(years);
        Check(life, "contract.annuitant");
        Lanes times = Vector512.Create(years),
            survival = default;
        Survive(life, new Times(new(in times)), new(ref survival));
        return survival[0];
    }

    /// <summary>The rate at which the whole force of mortality grows with age, if that is the same at every age.</summary>
    internal virtual double? UniformAgeing => null;

    /// <summary>Refuses a life that has no rates here. <paramref name="field"/> is the life's path.</summary>
    internal virtual void Check(Life life, string field) { }

    /// <summary>What a user should know about the rates applied to this life.</summary>
    internal virtual IEnumerable<string> Warnings(Life life) => [];

    /// <summary>Whether there are rates for a slightly older life too.</summary>
    internal virtual bool CanAge(Life life) => true;

    /// <summary>
    /// A time by which survival × exp(−decay × t) has fallen for good to exp(−depth) of what it is at <paramref name="from"/>.
    /// It may be later than needed, and is infinite if there is none.
    /// </summary>
    internal abstract double Reach(Life life, double from, double decay, double depth);

    /// <summary>The quadrature panels a year that follow survival from the given time on, between kinks.</summary>
    internal abstract double PanelsPerYear(Life life, double from);

    /// <summary>The first later time at which survival is not smooth, or infinity.</summary>
    internal virtual double NextKink(Life life, double time) => double.PositiveInfinity;

    /// <summary>The lifetimes of which this life's survival is the weighted mean.</summary>
    internal abstract Lifetime[] Lifetimes(Life life, double weight = 1);

    /// <summary>Writes survival.</summary>
    internal virtual void Survive(Life life, Times times, Span<Lanes> survival)
    {
        survival.Clear();
        AddSurvival(life, 1, times, survival);
    }

    /// <summary>Adds weight × survival to each sum.</summary>
    internal abstract void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums);

    /// <summary>Adds weight × the derivative of survival to each sum.</summary>
    internal abstract void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums);

    /// <summary>Writes survival, which is already known, plus its derivative.</summary>
    internal virtual void Bump(
        Life life,
        Variable variable,
        Times times,
        ReadOnlySpan<Lanes> survival,
        Span<Lanes> bumped
    )
    {
        survival.CopyTo(bumped);
        AddSlope(life, variable, 1, times, bumped);
    }
}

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
