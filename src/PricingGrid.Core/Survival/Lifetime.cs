namespace PricingGrid.Core;

/// <summary>A lifetime, and its share of a life at time 0.</summary>
internal readonly record struct WeightedLifetime(double Weight, Lifetime Lifetime);

/// <summary>
/// A survival curve that can be taken up at any later year, and shocked from then on, as reserves need. A mixture cannot,
/// because its weights change as the life survives, so each of its lifetimes is followed alone.
/// </summary>
internal abstract class Lifetime : SurvivalCurve
{
    public sealed override WeightedLifetime[] Lifetimes(double weight = 1) => [new(weight, this)];

    /// <summary>−ln of survival. For a law it stays finite where survival itself would round to 0.</summary>
    public virtual double CumulativeHazard(double time) => -Math.Log(Math.Max(0, At(time)));

    public abstract override Lifetime Shocked(double factor);

    /// <summary>The quadrature panels a year that follow survival at a time, given life at an earlier one, under any factor in a range.</summary>
    public abstract double PanelsPerYearUnderShocks(double from, double time, double leastFactor, double mostFactor);

    /// <summary>Writes survival over parts of a year, given life at its start.</summary>
    /// <param name="year">Whole years from now.</param>
    /// <param name="parts">Times from the start of that year, 0 to 1, in any order.</param>
    /// <param name="survival">Takes the result.</param>
    public abstract void WriteYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival);

    /// <summary>As <see cref="WriteYear"/>, for every year and for each factor on the multiplier.</summary>
    /// <param name="yearStarts">The index of each year's first vector, and last the number of vectors.</param>
    /// <param name="parts">Times from the start of their year.</param>
    /// <param name="factors">What scales the multiplier.</param>
    /// <param name="survival">A column for each factor.</param>
    public virtual void WriteYears(
        ReadOnlySpan<int> yearStarts,
        ReadOnlySpan<Lanes> parts,
        ReadOnlySpan<double> factors,
        Lanes[][] survival
    )
    {
        for (int shock = 0; shock < factors.Length; shock++)
        {
            Lifetime shocked = Shocked(factors[shock]);
            for (int year = 0; year + 1 < yearStarts.Length; year++)
            {
                Range vectors = yearStarts[year]..yearStarts[year + 1];
                shocked.WriteYear(year, parts[vectors], survival[shock].AsSpan(vectors));
            }
        }
    }
}
