namespace PricingGrid.Core;

/// <summary>What to simulate for a book's <see cref="LongevityRisk"/>.</summary>
/// <param name="Model">How far mortality may stray from the basis.</param>
public sealed record LongevitySimulation(LongevityModel Model)
{
    internal const int DefaultPaths = 10_000;

    /// <summary>The level of the percentile: a fraction, 0.001 to 0.999999.</summary>
    public double Confidence
    {
        get;
        init => field = Limits.Confidence.Check(value);
    } = 0.995;

    /// <summary>The number of paths, 2 to 1,000,000. More paths begin with the same ones.</summary>
    public int Paths
    {
        get;
        init => field = (int)PathRange.Check(value);
    } = DefaultPaths;

    /// <summary>Chooses the paths. The same seed gives the same digits.</summary>
    public long Seed { get; init; }

    internal static AcceptedRange PathRange => new(2, 1_000_000);
}
