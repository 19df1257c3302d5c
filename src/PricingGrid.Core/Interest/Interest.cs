using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>
/// How money is discounted: a flat rate, a <see cref="YieldCurve"/>, segment rates, or a curve of your own from
/// <see cref="FromDiscountFunction"/>. Every instance is immutable, and safe on any thread.
/// </summary>
public abstract class Interest
{
    /// <summary>A force so small that its effect on a price is lost in rounding.</summary>
    private const double Negligible = 1e-14;

    private protected Interest(ForwardRange forwards, double spread, bool hasJumps = false)
    {
        Forwards = forwards;
        Spread = spread;
        HasJumps = hasJumps;
        Unshifted = this;
    }

    /// <summary>What <see cref="WithSpread"/> has added to the rates.</summary>
    public double Spread { get; }

    /// <summary>The time from which the forward force is <see cref="FinalForward"/> for ever.</summary>
    internal double LastKink => Forwards.LastKink;

    internal double FinalForward => Forwards.Final;

    internal double LowestForward => Forwards.Lowest;

    internal bool IsZero => Forwards.Lowest > -Negligible && Forwards.Highest < Negligible;

    /// <summary>Whether it is one rate that was not given as a curve.</summary>
    internal bool IsFlat => this is FlatInterest;

    /// <summary>Whether the discount factors jump, so that only payments on due dates can be valued.</summary>
    internal bool HasJumps { get; }

    /// <summary>The interest of which this is a parallel shift. Every flat rate is a shift of a force of 0.</summary>
    internal Interest Unshifted { get; private protected init; }

    /// <summary>How far the force is above that of <see cref="Unshifted"/>.</summary>
    internal double Shift { get; private protected init; }

    /// <summary>What a user should know about these rates.</summary>
    internal virtual IReadOnlyList<string> Warnings => [];

    private protected ForwardRange Forwards { get; }

    /// <summary>A flat, continuously compounded rate: a fraction a year, −0.2 to 1.</summary>
    public static Interest Force(double force) =>
        new FlatInterest(Limits.Rate.Check(force, nameof(force)), isEffective: false);

    /// <summary>A flat rate compounded yearly: a fraction, −0.2 to 1.</summary>
    public static Interest Effective(double rate) =>
        new FlatInterest(Limits.Rate.Check(rate, nameof(rate)), isEffective: true);

    /// <summary>
    /// The three segment rates of US pension law, each effective and from −0.2 to 1. A payment at time t is discounted by
    /// (1 + rate)^−t. The factors jump at 5 and 20 years, so a continuous income and a complete annuity are refused.
    /// </summary>
    /// <param name="first">For payments before 5 years.</param>
    /// <param name="second">From 5 years, and before 20.</param>
    /// <param name="third">From 20 years on.</param>
    public static Interest Segments(double first, double second, double third) =>
        new SegmentInterest([
            Limits.Rate.Check(first, nameof(first)),
            Limits.Rate.Check(second, nameof(second)),
            Limits.Rate.Check(third, nameof(third)),
        ]);

    /// <summary>
    /// A curve of your own. It serves every calculation, but more slowly than the built-in ones, and has no key rates.
    /// It is read exactly to 200 years, and its last forward rate then goes on for ever. A sum paid at the moment of death
    /// takes the forward rate to be constant for a week at a time, which costs about 1e-8 of its value.
    /// </summary>
    /// <param name="discount">The value today of 1 due after any number of years. It must be positive and continuous, and tend to 1 at time 0.</param>
    /// <exception cref="RefusalException">The function gives something that is not a discount factor.</exception>
    public static Interest FromDiscountFunction(Func<double, double> discount)
    {
        ArgumentNullException.ThrowIfNull(discount);
        return FunctionInterest.Of(discount);
    }

    /// <summary>The value today of 1 due after the given years.</summary>
    public double Discount(double years) => Math.Exp(-ExponentAt(years));

    /// <summary>The same, with the force of interest higher by <paramref name="shift"/> at every term.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The shift is not a finite number.</exception>
    public abstract Interest Shifted(double shift);

    /// <summary>
    /// The same with a spread, in place of any earlier one. It is added to each rate as that was written: to the flat rate,
    /// to every par yield or zero rate of a curve, or to each segment. For a discount function it is added to the force.
    /// </summary>
    /// <param name="spread">A fraction, −0.2 to 0.2: 120 basis points is 0.012.</param>
    public Interest WithSpread(double spread) =>
        Limits.Spread.Check(spread, nameof(spread)) == Spread ? this : Respread(spread);

    /// <summary>−ln of the discount factor.</summary>
    internal abstract double ExponentAt(double time);

    /// <summary>The same at eight times in rising order.</summary>
    internal Lanes ExponentAt(Lanes times)
    {
        Lanes exponents = default;
        WriteExponents(new(in times), new(ref exponents));
        return exponents;
    }

    internal abstract void WriteExponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents);

    [MethodImpl(Exponent.Kernel)]
    internal virtual void WriteDiscount(Times times, Span<Lanes> factors)
    {
        WriteExponents(times.Vectors, factors);
        foreach (ref Lanes factor in factors)
            factor = Exponent.Exp(-factor);
    }

    /// <summary>The forward force just after the time.</summary>
    internal double ForwardAt(double time) => time >= LastKink ? FinalForward : EarlyForwardAt(time);

    /// <summary>The first later time at which the forward force changes, or infinity.</summary>
    internal abstract double NextKink(double time);

    /// <summary>What the later time's discount factor must be multiplied by, to be that of the earlier time's segment.</summary>
    internal virtual double UndoJump(double earlier, double later) => 1;

    private protected static double CheckShift(double shift) =>
        double.IsFinite(shift)
            ? shift
            : throw new ArgumentOutOfRangeException(nameof(shift), shift, "shift must be a finite number.");

    private protected abstract Interest Respread(double spread);

    private protected virtual double EarlyForwardAt(double time) => FinalForward;
}

/// <summary>What horizons need to know of the forward forces.</summary>
/// <param name="LastKink">The time from which the final one holds for ever.</param>
/// <param name="Final">The last.</param>
/// <param name="Lowest">The lowest.</param>
/// <param name="Highest">The highest.</param>
internal readonly record struct ForwardRange(double LastKink, double Final, double Lowest, double Highest)
{
    public static ForwardRange Flat(double force) => new(LastKink: 0, force, force, force);

    public static ForwardRange Of(double lastKink, double[] forwards) =>
        new(lastKink, forwards[^1], forwards.Min(), forwards.Max());

    public ForwardRange Shifted(double shift) => new(LastKink, Final + shift, Lowest + shift, Highest + shift);
}
