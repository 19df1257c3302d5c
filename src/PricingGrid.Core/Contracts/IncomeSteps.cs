namespace PricingGrid.Core;

/// <summary>An income that is given year by year: 1 in year 0, then each factor in turn. The last persists.</summary>
internal sealed class IncomeSteps : IEquatable<IncomeSteps>
{
    public const int MaxFactors = 200;

    private readonly double[] incomes;
    private readonly double[] paidBefore;

    public IncomeSteps(IEnumerable<double> factors)
    {
        incomes = [1, .. factors.Select(factor => Limits.IncomeFactor.Check(factor, nameof(factors)))];
        if (LastYear is 0 or > MaxFactors)
            throw new ArgumentException($"Steps need from 1 to {MaxFactors} factors.", nameof(factors));

        paidBefore = new double[incomes.Length];
        for (int year = 1; year < incomes.Length; year++)
            paidBefore[year] = paidBefore[year - 1] + incomes[year - 1];

        bool stops = incomes[^1] == 0;
        YearsOfIncome = stops ? incomes.AsSpan().LastIndexOfAnyExcept(0) + 1 : double.PositiveInfinity;
        Total = stops ? paidBefore[^1] : double.PositiveInfinity;
    }

    public IReadOnlyList<double> Factors => incomes[1..];

    /// <summary>The year of the last factor.</summary>
    public int LastYear => incomes.Length - 1;

    /// <inheritdoc cref="Escalation.YearsOfIncome"/>
    public double YearsOfIncome { get; }

    /// <inheritdoc cref="Escalation.Total"/>
    public double Total { get; }

    public double IncomeIn(double year) => incomes[(int)Math.Clamp(year, 0, LastYear)];

    /// <summary>The total of the years before a whole year.</summary>
    public double PaidBefore(double year) =>
        year <= LastYear ? paidBefore[(int)year] : paidBefore[^1] + (year - LastYear) * incomes[^1];

    /// <summary>The year in which the payments pass an amount that is below <see cref="Total"/>.</summary>
    public double WholeYearsToPay(double amount)
    {
        int year = 0;
        while (year < LastYear && paidBefore[year + 1] <= amount)
            year++;
        return year < LastYear ? year : LastYear + Math.Floor((amount - paidBefore[^1]) / incomes[^1]);
    }

    public bool Equals(IncomeSteps? other) => other is not null && incomes.SequenceEqual(other.incomes);

    public override bool Equals(object? obj) => Equals(obj as IncomeSteps);

    public override int GetHashCode() => HashCode.Combine(LastYear, paidBefore[^1], incomes[^1]);
}
