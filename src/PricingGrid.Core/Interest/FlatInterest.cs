namespace PricingGrid.Core;

/// <summary>One rate for every term.</summary>
internal sealed class FlatInterest : Interest
{
    private static readonly FlatInterest Zero = new();

    private readonly double rate;
    private readonly bool isEffective;
    private readonly double forceShift;

    /// <param name="rate">As it was written.</param>
    /// <param name="isEffective">Whether that is compounded yearly, and not continuously.</param>
    /// <param name="spread">Added to the rate.</param>
    /// <param name="forceShift">Added to the force.</param>
    public FlatInterest(double rate, bool isEffective, double spread = 0, double forceShift = 0)
        : base(ForwardRange.Flat((isEffective ? NearOne.Log1P(rate + spread) : rate + spread) + forceShift), spread)
    {
        this.rate = rate;
        this.isEffective = isEffective;
        this.forceShift = forceShift;
        Unshifted = Zero;
        Shift = FinalForward;
    }

    private FlatInterest()
        : base(ForwardRange.Flat(0), spread: 0) { }

    public override Interest Shifted(double shift) =>
        new FlatInterest(rate, isEffective, Spread, forceShift + CheckShift(shift));

    internal override double ExponentAt(double time) => FinalForward * time;

    internal override void WriteExponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        for (int i = 0; i < exponents.Length; i++)
            exponents[i] = FinalForward * times[i];
    }

    internal override void WriteDiscount(Times times, Span<Lanes> factors) => times.Exp(-FinalForward, factors);

    internal override double NextKink(double time) => double.PositiveInfinity;

    private protected override Interest Respread(double spread) =>
        new FlatInterest(rate, isEffective, spread, forceShift);
}
