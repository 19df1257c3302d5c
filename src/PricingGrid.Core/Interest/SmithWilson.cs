using MathNet.Numerics.LinearAlgebra;

namespace PricingGrid.Core;

/// <summary>
/// Smith and Wilson's extrapolation, as EIOPA uses it. With ω = ln(1 + ultimate forward rate) and liquid terms u(j),
/// <code>
/// discount(t) = exp(−ω t) × (1 + Σ weight(j) × H(t, u(j)))
/// H(t, u)     = α × min(t, u) − exp(−α × max(t, u)) × sinh(α × min(t, u))
/// </code>
/// and the weights are those that give back every liquid discount factor.
/// </summary>
/// <param name="UltimateForward">An effective rate.</param>
/// <param name="Alpha">The speed of convergence, or null for EIOPA's rule.</param>
/// <param name="LastLiquidYears">The longest term that is kept, or null for all.</param>
internal sealed record SmithWilson(double UltimateForward, double? Alpha, double? LastLiquidYears)
{
    public const int MaxLiquidPoints = 400;

    private const string RequestField = "basis.interest.smithWilson";

    // EIOPA's rule takes alpha to six decimals, so it is searched for in millionths.
    private const double Millionth = 1e-6;
    private const int LeastAlpha = 50_000;
    private const int AlphaStep = 25_000;
    private const int GreatestAlpha = 2_000_000;
    private const double ConvergenceTolerance = 1e-4;

    private double UltimateForce => NearOne.Log1P(UltimateForward);

    /// <summary>The liquid points, and then one at each later whole year to 150.</summary>
    public FittedCurve Extend(FittedCurve curve)
    {
        int count = Bisection.CountAtMost(curve.Terms, LastLiquidYears ?? double.PositiveInfinity);
        if (count is 0 or > MaxLiquidPoints)
            throw new RefusalException(
                "lastLiquidYears",
                $"It keeps {count} of the curve's points; Smith-Wilson needs from 1 to {MaxLiquidPoints}.",
                requestField: $"{RequestField}.lastLiquidYears"
            );

        double[] terms = curve.Terms[..count];
        double[] exponents = curve.Exponents[..count];
        double alpha = Alpha ?? AlphaByEiopaRule(terms, exponents);
        Tail tail = Fit(terms, exponents, alpha);
        int firstAdded = (int)terms[^1] + 1;
        double[] addedTerms =
        [
            .. Enumerable
                .Range(firstAdded, Math.Max(0, YieldCurve.LastFormulaYear + 1 - firstAdded))
                .Select(year => (double)year),
        ];
        double[] addedExponents = Array.ConvertAll(addedTerms, years =>
            UltimateForce * years - Math.Log(tail.At(years))
        );
        if (!addedExponents.All(double.IsFinite))
            throw new RefusalException(
                "alpha",
                $"With an alpha of {alpha} the extrapolated discount factors are not all positive; raise it.",
                requestField: $"{RequestField}.alpha"
            );

        string? note = Alpha is null ? $"Smith-Wilson's alpha is {alpha:F6}, by EIOPA's rule." : null;
        return new FittedCurve([.. terms, .. addedTerms], [.. exponents, .. addedExponents], note);
    }

    /// <summary>The least alpha from 0.05 at which the forward force is within a basis point of ω at the convergence point.</summary>
    private double AlphaByEiopaRule(double[] terms, double[] exponents)
    {
        double convergencePoint = Math.Max(terms[^1] + 40, 60);
        bool Converges(int millionths) =>
            Fit(terms, exponents, millionths * Millionth).ForwardGapAt(convergencePoint) <= ConvergenceTolerance;

        int enough = LeastAlpha;
        while (!Converges(enough))
        {
            enough += AlphaStep;
            if (enough > GreatestAlpha)
                throw new RefusalException(
                    "alpha",
                    "No alpha up to 2 meets EIOPA's rule for this curve; give one.",
                    requestField: $"{RequestField}.alpha"
                );
        }

        int tooLow = enough == LeastAlpha ? enough - 1 : enough - AlphaStep;
        while (enough - tooLow > 1)
        {
            int middle = (tooLow + enough) / 2;
            if (Converges(middle))
                enough = middle;
            else
                tooLow = middle;
        }

        return enough / 1e6;
    }

    private Tail Fit(double[] terms, double[] exponents, double alpha)
    {
        double Kernel(int i, int j)
        {
            double shorter = Math.Min(terms[i], terms[j]);
            double longer = Math.Max(terms[i], terms[j]);
            return alpha * shorter - Math.Exp(-alpha * longer) * Math.Sinh(alpha * shorter);
        }

        Matrix<double> kernels = Matrix<double>.Build.Dense(terms.Length, terms.Length, Kernel);
        Vector<double> gaps = Vector<double>.Build.Dense(terms.Length, i =>
            NearOne.ExpM1(UltimateForce * terms[i] - exponents[i])
        );
        Vector<double> weights = kernels.LU().Solve(gaps);
        double level = 1 + alpha * terms.Select((years, j) => weights[j] * years).Sum();
        double fading = terms.Select((years, j) => weights[j] * Math.Sinh(alpha * years)).Sum();
        return new Tail(alpha, level, fading);
    }

    /// <summary>Beyond the last liquid term, discount(t) × exp(ω t) is Level − Fading × exp(−α t).</summary>
    private readonly record struct Tail(double Alpha, double Level, double Fading)
    {
        public double At(double time) => Level - Fading * Math.Exp(-Alpha * time);

        /// <summary>How far the forward force is from ω. It is infinite where the discount factor is not positive.</summary>
        public double ForwardGapAt(double time) =>
            At(time) > 0 ? Math.Abs(Alpha * Fading * Math.Exp(-Alpha * time)) / At(time) : double.PositiveInfinity;
    }
}
