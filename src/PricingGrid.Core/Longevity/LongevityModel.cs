namespace PricingGrid.Core;

/// <summary>
/// How far mortality may stray from the basis's own trend. A path is two independent random walks, W₁(n) and W₂(n), each the sum
/// of n + 1 standard normal steps, where n counts a life's years of age from the one that holds the valuation date.
/// The model says how much of each is added to the log odds, ln(q / (1 − q)), of every yearly rate q below 1.
/// </summary>
public abstract class LongevityModel
{
    private protected LongevityModel() { }

    private protected static AcceptedRange VolatilityRange => new(0, 1e6);

    /// <summary>What multiplies W₁ and W₂ in the log odds at an attained age.</summary>
    internal abstract WalkLoadings LoadingsAt(int age);
}

/// <summary>The change in the log odds of death for each unit of the two random walks.</summary>
internal readonly record struct WalkLoadings(double First, double Second);

/// <summary>Lee and Carter's model, which adds sensitivity(age) × volatility × W₁ to the log odds of death.</summary>
public sealed class LeeCarterModel : LongevityModel
{
    private readonly double[] sensitivities;

    /// <summary>A model with a sensitivity for each of a run of ages.</summary>
    /// <param name="firstAge">The age of the first sensitivity.</param>
    /// <param name="sensitivities">For consecutive ages. The first and the last persist.</param>
    /// <param name="volatility">The standard deviation of the index's yearly change.</param>
    public LeeCarterModel(int firstAge, IEnumerable<double> sensitivities, double volatility)
    {
        FirstAge = (int)Limits.Years.Check(firstAge, nameof(firstAge));
        this.sensitivities = Arguments.Numbers(sensitivities, SensitivityRange, PublishedRates.MaxAges);
        Volatility = VolatilityRange.Check(volatility, nameof(volatility));
    }

    /// <summary>The age of the first sensitivity.</summary>
    public int FirstAge { get; }

    /// <summary>How far the log odds of death move with the index, for each age from <see cref="FirstAge"/>.</summary>
    public IReadOnlyList<double> Sensitivities => sensitivities.AsReadOnly();

    /// <summary>The standard deviation of the index's yearly change.</summary>
    public double Volatility { get; }

    internal static AcceptedRange SensitivityRange => new(-1e6, 1e6);

    internal override WalkLoadings LoadingsAt(int age) =>
        new(sensitivities[Math.Clamp(age - FirstAge, 0, sensitivities.Length - 1)] * Volatility, Second: 0);
}

/// <summary>
/// Cairns, Blake and Dowd's model, which moves the level of the log odds of death and their slope by age. It adds
/// <code>levelVolatility × W₁ + (age − meanAge) × slopeVolatility × (ρ × W₁ + √(1 − ρ²) × W₂)</code>
/// </summary>
/// <param name="meanAge">The age at which the slope has no effect.</param>
/// <param name="levelVolatility">The standard deviation of the level's yearly change.</param>
/// <param name="slopeVolatility">The standard deviation of the slope's yearly change.</param>
/// <param name="correlation">The correlation ρ of the two changes.</param>
public sealed class CbdModel(double meanAge, double levelVolatility, double slopeVolatility, double correlation = 0)
    : LongevityModel
{
    /// <summary>The age at which the slope has no effect.</summary>
    public double MeanAge { get; } = Limits.Years.Check(meanAge, nameof(meanAge));

    /// <summary>The standard deviation of the level's yearly change.</summary>
    public double LevelVolatility { get; } = VolatilityRange.Check(levelVolatility, nameof(levelVolatility));

    /// <summary>The standard deviation of the slope's yearly change.</summary>
    public double SlopeVolatility { get; } = VolatilityRange.Check(slopeVolatility, nameof(slopeVolatility));

    /// <summary>The correlation of the two changes.</summary>
    public double Correlation { get; } = Limits.Correlation.Check(correlation, nameof(correlation));

    internal override WalkLoadings LoadingsAt(int age)
    {
        double slope = (age - MeanAge) * SlopeVolatility;
        return new WalkLoadings(
            LevelVolatility + slope * Correlation,
            slope * Math.Sqrt(1 - Correlation * Correlation)
        );
    }
}
