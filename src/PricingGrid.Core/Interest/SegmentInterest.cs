namespace PricingGrid.Core;

/// <summary>The three segment rates of US pension law. Each discounts the payments of its segment all the way back to time 0.</summary>
internal sealed class SegmentInterest : Interest
{
    // A payment that only rounding puts before 5 or 20 years is in the later segment.
    private const double SecondFrom = 5 - 1e-9;
    private const double ThirdFrom = 20 - 1e-9;

    private readonly double[] rates;
    private readonly double[] forces;
    private readonly double forceShift;

    public SegmentInterest(double[] rates, double spread = 0, double forceShift = 0)
        : this(rates, Array.ConvertAll(rates, rate => NearOne.Log1P(rate + spread) + forceShift), spread, forceShift)
    { }

    private SegmentInterest(double[] rates, double[] forces, double spread, double forceShift)
        : base(ForwardRange.Of(lastKink: 20, forces), spread, hasJumps: true)
    {
        this.rates = rates;
        this.forces = forces;
        this.forceShift = forceShift;
    }

    public override Interest Shifted(double shift) =>
        new SegmentInterest(rates, Spread, forceShift + CheckShift(shift))
        {
            Unshifted = Unshifted,
            Shift = Shift + shift,
        };

    internal override double ExponentAt(double time) => EarlyForwardAt(time) * time;

    internal override void WriteExponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        for (int i = 0; i < exponents.Length; i++)
        {
            Lanes isFirst = Vector512.LessThan(times[i], Vector512.Create(SecondFrom));
            Lanes isBeforeThird = Vector512.LessThan(times[i], Vector512.Create(ThirdFrom));
            Lanes later = Vector512.ConditionalSelect(
                isBeforeThird,
                Vector512.Create(forces[1]),
                Vector512.Create(forces[2])
            );
            exponents[i] = Vector512.ConditionalSelect(isFirst, Vector512.Create(forces[0]), later) * times[i];
        }
    }

    internal override double NextKink(double time) =>
        time < 5 ? 5
        : time < 20 ? 20
        : double.PositiveInfinity;

    internal override double UndoJump(double earlier, double later) =>
        Math.Exp((EarlyForwardAt(later) - EarlyForwardAt(earlier)) * later);

    private protected override Interest Respread(double spread) => new SegmentInterest(rates, spread, forceShift);

    private protected override double EarlyForwardAt(double time) =>
        forces[
            time < SecondFrom ? 0
            : time < ThirdFrom ? 1
            : 2
        ];
}
