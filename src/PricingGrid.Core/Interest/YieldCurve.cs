using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The meaning of a curve's rates.</summary>
public enum CurveKind
{
    /// <summary>Zero-coupon rates, compounded yearly.</summary>
    ZeroEffective,

    /// <summary>Zero-coupon rates, continuously compounded.</summary>
    ZeroForce,

    /// <summary>Par yields: simple interest up to six months, then bonds of whole half years with half-yearly coupons.</summary>
    ParSemiannual,
}

/// <summary>One term of a curve.</summary>
/// <param name="Years">The term: above 0, to 200.</param>
/// <param name="Rate">A fraction a year, −0.2 to 1.</param>
public readonly record struct CurvePoint(double Years, double Rate);

/// <summary>Discount factors that are log-linear between points, from 1 at time 0. The last forward rate goes on for ever.</summary>
public sealed class YieldCurve : Interest
{
    private const string PointsField = "basis.interest.curve.points";

    private readonly double[] terms;

    // The exponent −ln(discount): one line up to each term, the last without end.
    private readonly Line[] lines;

    /// <summary>A curve through the points, which must be in rising order of years.</summary>
    /// <exception cref="RefusalException">The points are out of order, or are par yields that no discount factors fit.</exception>
    public YieldCurve(CurveKind kind, IEnumerable<CurvePoint> points)
        : this(Fit(kind, [.. points])) { }

    private YieldCurve((double[] Terms, Line[] Lines) fit)
        : base(
            fit.Lines[^1].Start,
            fit.Lines[^1].Slope,
            fit.Lines.Min(line => line.Slope),
            fit.Lines.Max(line => line.Slope)
        ) => (terms, lines) = fit;

    /// <summary>The years of the points.</summary>
    public IReadOnlyList<double> Terms => terms;

    /// <inheritdoc/>
    public override Interest Shifted(double shift) =>
        new YieldCurve(
            (
                terms,
                Array.ConvertAll(lines, line => new Line(
                    line.Start,
                    line.Value + shift * line.Start,
                    line.Slope + shift
                ))
            )
        );

    /// <summary>The change in the curve for a rise of 1 in the zero force at one point alone.</summary>
    internal YieldCurve KeyRateShift(int point)
    {
        // It is 0 up to the point before, and from the point after if the curve goes on past that.
        int first = Math.Max(0, point - 1);
        var points = new CurvePoint[Math.Min(terms.Length, point + 3) - first];
        for (int i = 0; i < points.Length; i++)
            points[i] = new CurvePoint(terms[first + i], first + i == point ? 1 : 0);
        return new YieldCurve(Fit(CurveKind.ZeroForce, points));
    }

    internal override double ExponentAt(double time)
    {
        Line line = lines[LineAt(time)];
        return line.Value + line.Slope * (time - line.Start);
    }

    internal override void Exponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        var exponent = new PiecewiseLinear(lines.AsSpan(LineAt(times[0][0])));
        for (int i = 0; i < exponents.Length; i++)
            exponents[i] = exponent.Next(times[i]);
    }

    private protected override double EarlyForwardAt(double time) => lines[LineAt(time)].Slope;

    internal override double NextKink(double time) => time < LastKink ? terms[LineAt(time)] : double.PositiveInfinity;

    [MethodImpl(Exponent.Kernel)]
    internal override void Discount(Times times, Span<Lanes> factors)
    {
        Exponents(times.Vectors, factors);
        foreach (ref Lanes factor in factors)
            factor = Exponent.Exp(-factor);
    }

    private static (double[] Terms, Line[] Lines) Fit(CurveKind kind, CurvePoint[] points)
    {
        if (points.Length == 0)
            throw new RefusalException(PointsField, "A curve needs at least one point.");

        var lines = new Line[points.Length];
        var bonds = new ParBonds();
        double start = 0,
            atStart = 0;
        for (int i = 0; i < points.Length; i++)
        {
            double years = Limits.CurveYears.Check(points[i].Years, nameof(points)),
                rate = Limits.Rate.Check(points[i].Rate, nameof(points));
            if (years <= start)
                throw new RefusalException(
                    PointsField,
                    $"The points must be in rising order of years, but {years} follows {start}."
                );
            double exponent = kind switch
            {
                CurveKind.ZeroForce => rate * years,
                CurveKind.ZeroEffective => NearOne.Log1P(rate) * years,
                _ => bonds.Add(years, rate) ?? throw new RefusalException(PointsField, ParBonds.Fault(years, rate)),
            };
            lines[i] = new Line(start, atStart, (exponent - atStart) / (years - start));
            (start, atStart) = (years, exponent);
        }

        return (Array.ConvertAll(points, point => point.Years), lines);
    }

    private int LineAt(double time)
    {
        int found = Array.BinarySearch(terms, time);
        return Math.Min(found < 0 ? ~found : found + 1, lines.Length - 1);
    }
}
