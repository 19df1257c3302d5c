namespace PricingGrid.Formats;

/// <summary>What a rate is written in. Each value is the figure that stands for a rate of 1.</summary>
internal enum Unit
{
    Fraction = 1,
    Percent = 100,
    PerMille = 1_000,
    BasisPoints = 10_000,
    PerHundredThousand = 100_000,
}
