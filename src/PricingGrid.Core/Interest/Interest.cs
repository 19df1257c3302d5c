namespace PricingGrid.Core;

/// <summary>How money is discounted: a flat rate or a <see cref="YieldCurve"/>.</summary>
public abstract class Interest
{
    /// <summary>A force so small that its effect on a price is lost in rounding.</summary>
    private const double Negligible = 1e-14;

    private protected Interest(double lastKink, double finalForward, double lowestForward, double highestForward) =>
        (LastKink, FinalForward, LowestForward, IsZero) = (
            lastKink,
            finalForward,
            lowestForward,
            lowestForward > -Negligible && highestForward < Negligible
        );

    /// <summary>The time from which the forward force is <see cref="FinalForward"/> for ever.</summary>
    internal double LastKink { get; }

    internal double FinalForward { get; }

    internal double LowestForward { get; }

    internal bool IsZero { get; }

    /// <summary>A flat, continuously compounded rate: a fraction a year, −0.2 to 1.</summary>
    public static Interest Force(double force) => new FlatInterest(Limits.Rate.Check(force, nameof(force)));

    /// <summary>A flat rate compounded yearly: a fraction, −0.2 to 1.</summary>
    public static Interest Effective(double rate) =>
        new FlatInterest(NearOne.Log1P(Limits.Rate.Check(rate, nameof(rate))));

    /// <summary>The value today of 1 due after the given years.</summary>
    public double Discount(double years) => Math.Exp(-ExponentAt(years));

    /// <summary>The same, with the force of interest higher by <paramref name="shift"/> at every term.</summary>
    public abstract Interest Shifted(double shift);

    /// <summary>−ln of the discount factor.</summary>
    internal abstract double ExponentAt(double time);

    internal Lanes ExponentAt(Lanes times)
    {
        Lanes exponents = default;
        Exponents(new(in times), new(ref exponents));
        return exponents;
    }

    internal abstract void Exponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents);

    /// <summary>The forward force just after the time.</summary>
    internal double ForwardAt(double time) => time >= LastKink ? FinalForward : EarlyForwardAt(time);

    /// <summary>The first later time at which the forward force changes, or infinity.</summary>
    internal abstract double NextKink(double time);

    internal abstract void Discount(Times times, Span<Lanes> factors);

    private protected virtual double EarlyForwardAt(double time) => FinalForward;
}

internal sealed class FlatInterest(double force) : Interest(lastKink: 0, force, force, force)
{
    public override Interest Shifted(double shift) => new FlatInterest(FinalForward + shift);

    internal override double ExponentAt(double time) => FinalForward * time;

    internal override void Exponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        for (int i = 0; i < exponents.Length; i++)
            exponents[i] = FinalForward * times[i];
    }

    internal override double NextKink(double time) => double.PositiveInfinity;

    internal override void Discount(Times times, Span<Lanes> factors) => times.Exp(-FinalForward, factors);
}
