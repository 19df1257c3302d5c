using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>
/// A user's own curve, of which only the discount function is known. Discount factors come straight from the function.
/// Forward forces, which only sums paid at the moment of death need, are its means over steps of about a week.
/// </summary>
internal sealed class FunctionInterest : Interest
{
    private const int StepsPerYear = 48;
    private const int LastYear = 200;

    private readonly Func<double, double> discount;
    private readonly double[] forwards;
    private readonly ForwardRange unshifted;
    private readonly double forceShift;

    private FunctionInterest(
        Func<double, double> discount,
        double[] forwards,
        ForwardRange unshifted,
        double spread,
        double forceShift
    )
        : base(unshifted.Shifted(spread + forceShift), spread)
    {
        this.discount = discount;
        this.forwards = forwards;
        this.unshifted = unshifted;
        this.forceShift = forceShift;
    }

    public static FunctionInterest Of(Func<double, double> discount)
    {
        double[] forwards = new double[LastYear * StepsPerYear];
        double opening = 0;
        for (int step = 0; step < forwards.Length; step++)
        {
            double time = (step + 1.0) / StepsPerYear;
            double closing = ExponentOf(discount, time);
            forwards[step] = (closing - opening) * StepsPerYear;
            if (Math.Abs(forwards[step]) > 2)
                throw new RefusalException(
                    nameof(discount),
                    $"Just before {time:G6} years the forward force is {forwards[step]:G6}; it must be from -2 to 2."
                );
            opening = closing;
        }

        return new FunctionInterest(discount, forwards, ForwardRange.Of(LastYear, forwards), spread: 0, forceShift: 0);
    }

    public override Interest Shifted(double shift) =>
        new FunctionInterest(discount, forwards, unshifted, Spread, forceShift + CheckShift(shift))
        {
            Unshifted = Unshifted,
            Shift = Shift + shift,
        };

    internal override double ExponentAt(double time)
    {
        double withinFunction = time <= 0 ? 0 : ExponentOf(discount, Math.Min(time, LastYear));
        double beyondFunction = unshifted.Final * Math.Max(0, time - LastYear);
        return withinFunction + beyondFunction + (Spread + forceShift) * time;
    }

    internal override void WriteExponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        ReadOnlySpan<double> years = MemoryMarshal.Cast<Lanes, double>(times);
        Span<double> results = MemoryMarshal.Cast<Lanes, double>(exponents);
        for (int i = 0; i < results.Length; i++)
            results[i] = ExponentAt(years[i]);
    }

    internal override double NextKink(double time) =>
        time < LastYear ? (StepAt(time) + 1.0) / StepsPerYear : double.PositiveInfinity;

    private protected override Interest Respread(double spread) =>
        new FunctionInterest(discount, forwards, unshifted, spread, forceShift);

    private protected override double EarlyForwardAt(double time) =>
        forwards[Math.Min(StepAt(time), forwards.Length - 1)] + Spread + forceShift;

    private static int StepAt(double time) => (int)(time * StepsPerYear + 1e-9);

    private static double ExponentOf(Func<double, double> discount, double time)
    {
        double factor = discount(time);
        return factor > 0 && double.IsFinite(factor)
            ? -Math.Log(factor)
            : throw new RefusalException(
                nameof(discount),
                $"A discount factor must be a positive number, but at {time:G9} years it is {factor}."
            );
    }
}
