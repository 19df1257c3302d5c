namespace PricingGrid.Core;

/// <summary>By what fraction death rates fall in each calendar year. The edge ages and the last year persist.</summary>
public sealed class ImprovementScale
{
    private readonly int firstAge;
    private readonly double[][] rates;

    /// <summary>A scale by age alone.</summary>
    public ImprovementScale(int firstAge, IEnumerable<double> rates)
        : this(firstAge, 0, rates.Select(rate => new[] { rate })) { }

    /// <summary>A scale by age and calendar year: a row for each age, with a rate for each year from <paramref name="firstYear"/>.</summary>
    public ImprovementScale(int firstAge, int firstYear, IEnumerable<IEnumerable<double>> rates)
    {
        this.firstAge = firstAge;
        this.rates = [.. rates.Select(row => row.ToArray())];
        FirstYear = firstYear;
        if (this.rates.Length == 0 || this.rates.Any(row => row.Length == 0 || !row.All(rate => rate is > -1 and <= 1)))
            throw new ArgumentException(
                "A scale needs rates for every age, each above -1 and at most 1.",
                nameof(rates)
            );
    }

    internal int FirstYear { get; }

    /// <summary>The product of 1 − rate over the years after <paramref name="baseYear"/>, up to <paramref name="year"/>.</summary>
    internal double Factor(int age, int baseYear, int year)
    {
        double[] row = rates[Math.Clamp(age - firstAge, 0, rates.Length - 1)];
        double factor = 1;
        for (int each = baseYear + 1; each <= year; each++)
            factor *= 1 - row[Math.Min(each - FirstYear, row.Length - 1)];
        return factor;
    }
}

/// <summary>Projects a table along each life's own calendar years.</summary>
public sealed class Improvement
{
    private readonly ImprovementScale scale;
    private readonly int baseYear;
    private readonly int valuationYear;
    private readonly double? roundTo;

    /// <summary>Improves a table of <paramref name="baseYear"/> for lives whose present year of age falls in <paramref name="valuationYear"/>.</summary>
    /// <param name="scale">The rates of improvement.</param>
    /// <param name="baseYear">The calendar year whose mortality the table shows.</param>
    /// <param name="valuationYear">The calendar year of the valuation date.</param>
    /// <param name="roundTo">Round each improved rate to a multiple of this, halves up.</param>
    /// <exception cref="RefusalException">The valuation is before the base year, or the scale starts too late.</exception>
    public Improvement(ImprovementScale scale, int baseYear, int valuationYear, double? roundTo = null)
    {
        if (valuationYear < baseYear)
            throw new RefusalException(
                nameof(valuationYear),
                $"The valuationDate, in {valuationYear}, is before the baseYear of {baseYear}; a table is not improved backwards.",
                requestField: "basis.valuationDate"
            );
        if (baseYear + 1 < scale.FirstYear)
            throw new RefusalException(
                nameof(baseYear),
                $"The scale starts in {scale.FirstYear}, so it cannot improve a table of {baseYear}.",
                requestField: "basis.mortality.table.improvement.baseYear"
            );
        this.scale = scale;
        this.baseYear = baseYear;
        this.valuationYear = valuationYear;
        this.roundTo = Limits.Rounding.Check(roundTo, nameof(roundTo));
    }

    internal double Apply(double q, int age, int yearsFromNow)
    {
        if (q >= 1)
            return 1;
        double improved = q * scale.Factor(age, baseYear, valuationYear + yearsFromNow);

        // The margin keeps a decimal half, which binary may hold just below one, rounding up.
        return Math.Min(1, roundTo is { } step ? Math.Floor(improved / step + 0.5 + 1e-9) * step : improved);
    }
}
