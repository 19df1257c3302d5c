namespace PricingGrid.Core;

/// <summary>All that decides a life's rates on a path. Lives that differ only in their birthday within the year have the same.</summary>
/// <param name="Rates">The table's rates from the life's present year of age. Two threads may each have prepared a copy.</param>
/// <param name="Multiplier">What scales them.</param>
/// <param name="Age">The attained age in year 0.</param>
/// <param name="FirstYear">The year from whose start survivors are counted.</param>
/// <param name="FractionalAge">How deaths fall within a year.</param>
internal readonly record struct CohortKey(
    double[] Rates,
    double Multiplier,
    int Age,
    int FirstYear,
    FractionalAge FractionalAge
)
{
    /// <inheritdoc cref="TableLifetime.IsStraightFromNow"/>
    public bool IsStraightFromNow => FractionalAge == FractionalAge.Uniform && FirstYear == 0;

    /// <inheritdoc cref="TableLifetime.RateIn"/>
    public double RateIn(int year) => year < Rates.Length ? Math.Min(1, Rates[year] * Multiplier) : 1;

    /// <summary>An order that is the same in every thread and process.</summary>
    public bool Precedes(CohortKey other)
    {
        int order = (Age, Multiplier).CompareTo((other.Age, other.Multiplier));
        return (order != 0 ? order : Rates.AsSpan().SequenceCompareTo(other.Rates)) < 0;
    }

    public bool Equals(CohortKey other) =>
        (Multiplier, Age, FirstYear, FractionalAge)
            == (other.Multiplier, other.Age, other.FirstYear, other.FractionalAge)
        && (Rates == other.Rates || Rates.AsSpan().SequenceEqual(other.Rates));

    public override int GetHashCode() => HashCode.Combine(Multiplier, Age, FirstYear, RateIn(FirstYear));
}
