namespace PricingGrid.Core;

/// <summary>The exact distribution of the present value of one contract's benefits, in money.</summary>
/// <param name="Mean">The unloaded value.</param>
/// <param name="StandardDeviation">Null if it is infinite, or converges too slowly to be computed.</param>
/// <param name="Percentiles">For each level, the least value that is not exceeded with at least that chance.</param>
/// <param name="LossProbability">The chance that the value exceeds the premium.</param>
/// <param name="LifeExpectancy">The expected years to the last death; null if they are too many to compute.</param>
internal sealed record ValueDistribution(
    double Mean,
    double? StandardDeviation,
    (double Level, double Value)[] Percentiles,
    double LossProbability,
    double? LifeExpectancy
)
{
    /// <summary>Amounts, or chances, that differ by less than this share differ only by rounding.</summary>
    public const double Rounding = 1e-12;

    private static readonly double[] Levels = [0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995];

    public static ValueDistribution Of(Sale sale, CancellationToken cancellation = default)
    {
        Stretch[]? withVariance = Cut(sale, moment: 2);
        Outcomes outcomes = Outcomes.Of(
            sale,
            withVariance ?? Cut(sale, moment: 1) ?? throw Sale.TooLong("its distribution"),
            cancellation
        );
        double mean = outcomes.MomentsAbout(0).First,
            variance = withVariance is null ? double.NaN : outcomes.MomentsAbout(mean).Second;

        // No value is negative, so by Markov's inequality a percentile is at most mean ÷ (1 − level).
        double Percentile(double level) =>
            Bisection.Edge(
                value => outcomes.AtMost(value) >= level - Rounding,
                1.01 * mean / (1 - level),
                0,
                Rounding * mean
            ) ?? 0;

        return new ValueDistribution(
            sale.Income * mean,
            double.IsFinite(variance) ? sale.Income * Math.Sqrt(Math.Max(0, variance)) : null,
            Array.ConvertAll(Levels, level => (level, sale.Income * Percentile(level))),
            1 - outcomes.AtMost(sale.Price * (1 + Rounding)) is > Rounding and var chance ? Math.Min(1, chance) : 0,
            YearsToLastDeath(sale)
        );
    }

    private static Stretch[]? Cut(Sale sale, int moment) =>
        Stretches.Of(sale, sale.Horizon(0, factor: 1, moment), time => 1 / sale.PanelsPerYear(0, time, 1, 1));

    private static double? YearsToLastDeath(Sale sale)
    {
        try
        {
            return Valuation
                .Of(
                    sale.Annuity.YearlyWhileAnyoneLives(null) with
                    {
                        Payments = Payments.Continuous,
                    },
                    sale.Basis with
                    {
                        Interest = Interest.Force(0),
                    }
                )
                .Income;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}

/// <summary>The chances of a contract's present values, for a first-year income of 1.</summary>
internal abstract class Outcomes
{
    public static Outcomes Of(Sale sale, Stretch[] stretches, CancellationToken cancellation) =>
        sale.IsPeriodic
            ? new PeriodicOutcomes(sale, stretches, cancellation)
            : new ContinuousOutcomes(sale, stretches, cancellation);

    /// <summary>The means of (value − centre) and of its square.</summary>
    public abstract (double First, double Second) MomentsAbout(double centre);

    /// <summary>The chance of a value no higher than this.</summary>
    public abstract double AtMost(double value);
}
