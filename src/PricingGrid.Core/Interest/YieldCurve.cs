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

    /// <summary>Par yields and swap rates: simple interest up to a year, then bonds of whole years with yearly coupons.</summary>
    ParAnnual,
}

/// <summary>One term of a curve.</summary>
/// <param name="Years">The term: above 0, to 200.</param>
/// <param name="Rate">A fraction a year, −0.2 to 1.</param>
public readonly record struct CurvePoint(double Years, double Rate);

/// <summary>Discount factors that are log-linear between points, from 1 at time 0. The last forward rate goes on for ever.</summary>
public sealed class YieldCurve : Interest
{
    /// <summary>A formula stands for its values at the whole years up to this.</summary>
    internal const int LastFormulaYear = 150;

    // Fewer vectors than this between two points are as quickly had by an exponential each.
    private const int ShortestRun = 4;

    private readonly QuotedCurve quoted;
    private readonly FittedCurve fitted;

    // Kept apart from the fitted points, so that a shifted curve costs no memory for them.
    private readonly double forceShift;

    /// <summary>A curve through the points, which must be in rising order of years.</summary>
    /// <exception cref="RefusalException">The points are out of order, or are par yields that no discount factors fit.</exception>
    public YieldCurve(CurveKind kind, IEnumerable<CurvePoint> points)
        : this(QuotedCurve.Checked(kind, points), spread: 0, forceShift: 0) { }

    private YieldCurve(QuotedCurve quoted, double spread, double forceShift)
        : this(quoted, quoted.Fit(spread), spread, forceShift) { }

    private YieldCurve(QuotedCurve quoted, FittedCurve fitted, double spread, double forceShift)
        : base(fitted.Forwards.Shifted(forceShift), spread)
    {
        this.quoted = quoted;
        this.fitted = fitted;
        this.forceShift = forceShift;
    }

    /// <summary>The years of the points.</summary>
    public IReadOnlyList<double> Terms => fitted.Terms;

    internal override IReadOnlyList<string> Warnings => fitted.Warnings;

    /// <summary>The curve of the Nelson-Siegel-Svensson formula's zero forces at the whole years 1 to 150.</summary>
    /// <param name="beta0">The zero force in the long run. Each beta is a fraction, −1 to 1.</param>
    /// <param name="beta1">What the shortest terms add to it.</param>
    /// <param name="beta2">The size of the first hump.</param>
    /// <param name="tau1">The time scale of both: years, above 0, to 1,000.</param>
    /// <param name="beta3">The size of the second hump; 0 gives Nelson and Siegel's curve.</param>
    /// <param name="tau2">Its time scale.</param>
    /// <exception cref="RefusalException">The formula gives a zero force outside −0.2 to 1.</exception>
    public static YieldCurve Svensson(
        double beta0,
        double beta1,
        double beta2,
        double tau1,
        double beta3 = 0,
        double tau2 = 1
    )
    {
        Limits.SvenssonBeta.Check(beta0, nameof(beta0));
        Limits.SvenssonBeta.Check(beta1, nameof(beta1));
        Limits.SvenssonBeta.Check(beta2, nameof(beta2));
        Limits.SvenssonBeta.Check(beta3, nameof(beta3));
        Limits.SvenssonTau.Check(tau1, nameof(tau1));
        Limits.SvenssonTau.Check(tau2, nameof(tau2));

        static double Slope(double x) => -NearOne.ExpM1(-x) / x;
        static double Hump(double x) => Slope(x) - Math.Exp(-x);

        CurvePoint PointAt(int years)
        {
            double force =
                beta0 + beta1 * Slope(years / tau1) + beta2 * Hump(years / tau1) + beta3 * Hump(years / tau2);
            if (!Limits.Rate.Holds(force))
                throw new RefusalException(
                    nameof(beta0),
                    $"The formula gives a zero force of {force:G6} at {years} years; it must be {Limits.Rate}. The betas are fractions: 0.04, not 4.",
                    requestField: "basis.interest.svensson"
                );
            return new CurvePoint(years, force);
        }

        return new YieldCurve(CurveKind.ZeroForce, Enumerable.Range(1, LastFormulaYear).Select(PointAt));
    }

    /// <summary>Keeps the liquid points, after any spread, and extends them by Smith-Wilson to each later whole year to 150.</summary>
    /// <param name="ultimateForward">The effective forward rate to which the curve converges, −0.2 to 1.</param>
    /// <param name="alpha">The speed of convergence, 0.01 to 2. If null, EIOPA's rule sets it, and the pricer's warnings say to what.</param>
    /// <param name="lastLiquidYears">The longest term that is kept, or null for all. At most 400 points may be kept.</param>
    /// <exception cref="RefusalException">No point is kept, or a discount factor would not be positive.</exception>
    public YieldCurve WithSmithWilson(double ultimateForward, double? alpha = null, double? lastLiquidYears = null)
    {
        var extrapolation = new SmithWilson(
            Limits.Rate.Check(ultimateForward, nameof(ultimateForward)),
            Limits.SmithWilsonAlpha.Check(alpha, nameof(alpha)),
            Limits.CurveYears.Check(lastLiquidYears, nameof(lastLiquidYears))
        );
        return new YieldCurve(quoted with { Extrapolation = extrapolation }, Spread, forceShift);
    }

    /// <inheritdoc/>
    public override Interest Shifted(double shift) =>
        new YieldCurve(quoted, fitted, Spread, forceShift + CheckShift(shift))
        {
            Unshifted = Unshifted,
            Shift = Shift + shift,
        };

    /// <summary>The change in the curve for a rise of 1 in the zero force at one point alone.</summary>
    internal YieldCurve KeyRateShift(int point) => new(quoted, fitted.KeyRateShift(point), spread: 0, forceShift: 0);

    /// <summary>This curve with the zero force at one point alone higher by a shift.</summary>
    internal YieldCurve WithKeyRateShift(int point, double shift)
    {
        double[] exponents = [.. fitted.Exponents];
        exponents[point] += shift * fitted.Terms[point];
        return new YieldCurve(quoted, new FittedCurve(fitted.Terms, exponents), Spread, forceShift);
    }

    internal override double ExponentAt(double time)
    {
        Line line = fitted.Lines[fitted.LineAt(time)];
        return line.Value + line.Slope * (time - line.Start) + forceShift * time;
    }

    internal override void WriteExponents(ReadOnlySpan<Lanes> times, Span<Lanes> exponents)
    {
        var exponent = new PiecewiseLinear(fitted.Lines.AsSpan(fitted.LineAt(times[0].ToScalar())));
        for (int i = 0; i < exponents.Length; i++)
            exponents[i] = exponent.Next(times[i]);
        if (forceShift == 0)
            return;

        for (int i = 0; i < exponents.Length; i++)
            exponents[i] += forceShift * times[i];
    }

    /// <summary>Between two points the forward force is level, so along even strides each vector follows from the one before.</summary>
    internal override void WriteDiscount(Times times, Span<Lanes> factors)
    {
        Line[] lines = fitted.Lines;
        times = times.Slice(0, factors.Length);
        int written = 0;
        for (int i = 0; i < lines.Length && times.Stride > 0 && written < factors.Length; i++)
        {
            double until = i + 1 < lines.Length ? lines[i + 1].Start : double.PositiveInfinity;
            if (until - lines[i].Start < ShortestRun * times.Stride)
                continue;

            (int first, int end) = times.VectorsWithin(lines[i].Start, until);
            first = Math.Max(first, written);
            if (first >= end)
                continue;

            if (written < first)
                base.WriteDiscount(times.Slice(written, first - written), factors[written..first]);
            double exponentAtZero = lines[i].Value - lines[i].Slope * lines[i].Start;
            times.Slice(first, end - first).Exp(-(lines[i].Slope + forceShift), factors[first..end], -exponentAtZero);
            written = end;
        }

        if (written < factors.Length)
            base.WriteDiscount(times.Slice(written, factors.Length - written), factors[written..]);
    }

    internal override double NextKink(double time) =>
        time < LastKink ? fitted.Terms[fitted.LineAt(time)] : double.PositiveInfinity;

    private protected override Interest Respread(double spread) => new YieldCurve(quoted, spread, forceShift);

    private protected override double EarlyForwardAt(double time) =>
        fitted.Lines[fitted.LineAt(time)].Slope + forceShift;
}
