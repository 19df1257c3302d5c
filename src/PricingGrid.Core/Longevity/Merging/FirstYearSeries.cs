namespace PricingGrid.Core;

/// <summary>
/// Separates a life's birthday from the path. A life that has survived a part e of its year of age has its cohort's
/// survivors × 1 ÷ (1 − e q′), where q′ is that year's rate on the path. With q the rate on the basis, and T Chebyshev's polynomials,
/// <code>
/// 1 ÷ (1 − e q′) = Σ T(m, x) ÷ (1 − e q)  ×  g(m)        x = 2 e (1 − q) ÷ (1 − e q) − 1
/// g(0) = 1 ÷ ρ,  g(m) = 2 r^m ÷ ρ                        ρ = √((1 − q′) ÷ (1 − q)),  r = (1 − ρ) ÷ (1 + ρ)
/// </code>
/// The first factor of each term belongs to the life, and the second to the path. About four terms matter, since r is near (q′ − q) ÷ 4.
/// </summary>
internal sealed class FirstYearSeries
{
    public const int MaxTerms = 10;

    // A term is left out if it is below this part of the value on a path whose first step is so many standard deviations.
    private const double Tolerance = 1e-10;
    private const double Deviations = 6;

    private readonly double rate;
    private readonly double largestRatio;

    private FirstYearSeries(double rate, double largestRatio)
    {
        this.rate = rate;
        this.largestRatio = largestRatio;
        while (Terms <= MaxTerms && SizeOf(Terms) > Tolerance)
            Terms++;
    }

    public int Terms { get; }

    /// <summary>Null unless the cohort's lives are ordinary ones, and a few terms are enough.</summary>
    public static FirstYearSeries? Of(CohortKey cohort, LongevityModel model)
    {
        double rate = cohort.RateIn(0);
        if (!cohort.IsStraightFromNow || rate == 1)
            return null;

        WalkLoadings loadings = model.LoadingsAt(cohort.Age);
        double shift = Deviations * double.Hypot(loadings.First, loadings.Second);
        double RatioAt(double change)
        {
            double root = 1 / Math.Sqrt(1 - rate + rate * Math.Exp(Math.Min(change, 300)));
            return Math.Abs((1 - root) / (1 + root));
        }

        var series = new FirstYearSeries(rate, Math.Max(RatioAt(shift), RatioAt(-shift)));
        return series.Terms <= MaxTerms ? series : null;
    }

    /// <summary>Whether the product of one of its terms and one of another life's is large enough to keep.</summary>
    public bool Matters(int term, FirstYearSeries? other, int otherTerm) =>
        SizeOf(term) * (other?.SizeOf(otherTerm) ?? 1) > Tolerance;

    /// <summary>Writes each term's factor for a life that has survived a part of its year of age.</summary>
    public void WriteForLife(double elapsed, Span<double> factors)
    {
        double scale = 1 / (1 - elapsed * rate);
        double x = 2 * elapsed * (1 - rate) * scale - 1;
        factors[0] = scale;
        for (int term = 1; term < Terms; term++)
            factors[term] = term == 1 ? x * scale : 2 * x * factors[term - 1] - factors[term - 2];
    }

    /// <summary>Writes each term's factor for paths with this chance of surviving the whole year.</summary>
    public void WriteForPaths(PathLanes survival, Span<PathLanes> factors)
    {
        var one = PathLanes.All(1);
        PathLanes root = (survival * PathLanes.All(1 / (1 - rate))).Sqrt();
        PathLanes ratio = (one - root) / (one + root);
        factors[0] = one / root;
        PathLanes factor = factors[0] + factors[0];
        for (int term = 1; term < Terms; term++)
            factors[term] = factor *= ratio;
    }

    private double SizeOf(int term) => term == 0 ? 1 : 2 * Math.Pow(largestRatio, term);
}
