namespace PricingGrid.Core;

/// <summary>How money is discounted: a flat rate or a <see cref="YieldCurve"/>.</summary>
public abstract class Interest
{
    /// <summary>A force so small that its effect on a price is lost in rounding.</summary>
    private protected const double Negligible = 1e-14;

    private protected Interest()
    {
    }

    /// <summary>The time from which the forward force is <see cref="FinalForward"/> for ever.</summary>
    internal abstract double LastKink { get; }

    internal abstract double FinalForward { get; }

    internal abstract double LowestForward { get; }

    internal abstract bool IsZero { get; }

    /// <summary>A flat, continuously compounded rate: a fraction a year, −0.2 to 1.</summary>
    public static Interest Force(double force) => new FlatInterest(Limits.Rate.Check(force, nameof(force)));

    /// <summary>A flat rate compounded yearly: a fraction, −0.2 to 1.</summary>
    public static Interest Effective(double rate) => new FlatInterest(NearOne.Log1P(Limits.Rate.Check(rate, nameof(rate))));

    /// <summary>The value today of 1 due after the given years.</summary>
    public double Discount(double years) => Math.Exp(-ExponentAt(years));

    /// <summary>The same, with the force of interest higher by <paramref name="shift"/> at every term.</summary>
    public abstract Interest Shifted(double shift);

    /// <summary>−ln of the discount factor.</summary>
    internal abstract double ExponentAt(double time);

    internal abstract Lanes ExponentAt(Lanes times);

    /// <summary>The forward force just after the time.</summary>
    internal abstract double ForwardAt(double time);

    /// <summary>The first later time at which the forward force changes, or infinity.</summary>
    internal abstract double NextKink(double time);

    internal abstract void Discount(Times times, Span<Lanes> factors);
}

internal sealed class FlatInterest(double force) : Interest
{
    internal override double LastKink => 0;

    internal override double FinalForward => force;

    internal override double LowestForward => force;

    internal override bool IsZero => Math.Abs(force) < Negligible;

    public override Interest Shifted(double shift) => new FlatInterest(force + shift);

    internal override double ExponentAt(double time) => force * time;

    internal override Lanes ExponentAt(Lanes times) => force * times;

    internal override double ForwardAt(double time) => force;

    internal override double NextKink(double time) => double.PositiveInfinity;

    internal override void Discount(Times times, Span<Lanes> factors) => times.Exp(-force, factors);
}
