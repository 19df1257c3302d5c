using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A yearly step in an income. The default is a level income.</summary>
public readonly record struct Escalation
{
    private readonly IncomeSteps? steps;

    private Escalation(double rate, bool isSimple)
    {
        Rate = rate;
        IsSimple = isSimple;
    }

    private Escalation(IncomeSteps steps) => this.steps = steps;

    /// <summary>The step, as a fraction; 0 for an income that is given by <see cref="Steps"/>.</summary>
    public double Rate { get; }

    /// <summary>Whether each step is a share of the first year's income, not of the last year's.</summary>
    public bool IsSimple { get; }

    /// <summary>The factors that were given to <see cref="Steps"/>; otherwise empty.</summary>
    public IReadOnlyList<double> Factors => steps?.Factors ?? [];

    internal bool IsLevel => Rate == 0 && steps is null;

    /// <summary>The force at which the income grows in the long run.</summary>
    internal double Growth => IsSimple || Rate == 0 ? 0 : NearOne.Log1P(Rate);

    /// <summary>The year from which the income follows one rule for ever.</summary>
    internal int RegularFromYear => steps?.LastYear ?? 0;

    /// <summary>The years after which the income is 0 for good; infinite if it never is.</summary>
    internal double YearsOfIncome => steps?.YearsOfIncome ?? double.PositiveInfinity;

    /// <summary>The sum of all the years' incomes, which is finite when they shrink or stop.</summary>
    internal double Total => steps?.Total ?? (Rate < 0 ? -1 / Rate : double.PositiveInfinity);

    /// <summary>An income of (1 + rate)^n in year n = 0, 1, …; the rate is from −0.2 to 0.2.</summary>
    public static Escalation Compound(double rate) =>
        new(Limits.CompoundEscalation.Check(rate, nameof(rate)), isSimple: false);

    /// <summary>An income of 1 + rate × n in year n = 0, 1, …; the rate is from 0 to 0.2.</summary>
    public static Escalation Simple(double rate) =>
        new(Limits.SimpleEscalation.Check(rate, nameof(rate)), isSimple: true);

    /// <summary>An income of 1 in year 0, and of each factor in turn in years 1, 2, …. The last factor persists.</summary>
    /// <param name="factors">From 1 to 200 multiples of the first year's income, each 0 to 1,000.</param>
    public static Escalation Steps(params IEnumerable<double> factors) => new(new IncomeSteps(factors));

    /// <summary>The income in a whole year from the start.</summary>
    internal double IncomeIn(double year)
    {
        if (steps is not null)
            return steps.IncomeIn(year);
        return IsSimple || Rate == 0 ? 1 + Rate * year : Math.Exp(Growth * year);
    }

    /// <summary>The same, and quicker, where the income of the year before is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double IncomeIn(double year, double yearBefore) =>
        IsSimple || Rate == 0 ? IncomeIn(year) : yearBefore * (1 + Rate);

    /// <summary>What a steady income has paid after this many years, which may be fractional.</summary>
    internal double PaidAfter(double years)
    {
        if (IsLevel)
            return years;

        double wholeYears = Math.Floor(years);
        return PaidInWholeYears(wholeYears) + (years - wholeYears) * IncomeIn(wholeYears);
    }

    /// <summary>The inverse of <see cref="PaidAfter"/>; infinite if the payments never pass the amount.</summary>
    internal double YearsToPay(double amount)
    {
        if (IsLevel)
            return amount;
        if (amount >= Total)
            return double.PositiveInfinity;

        double wholeYears = WholeYearsToPay(amount);
        double partOfYear = (amount - PaidInWholeYears(wholeYears)) / IncomeIn(wholeYears);
        return wholeYears + Math.Clamp(partOfYear, 0, 1);
    }

    private double PaidInWholeYears(double years)
    {
        if (steps is not null)
            return steps.PaidBefore(years);
        return IsSimple ? years + Rate * years * (years - 1) / 2 : NearOne.ExpM1(Growth * years) / Rate;
    }

    private double WholeYearsToPay(double amount)
    {
        if (steps is not null)
            return steps.WholeYearsToPay(amount);
        if (!IsSimple)
            return Math.Floor(NearOne.Log1P(amount * Rate) / Growth);

        // The positive root of n + rate × n × (n − 1) / 2 = amount.
        double linearPart = 1 - Rate / 2;
        return Math.Floor(2 * amount / (linearPart + Math.Sqrt(linearPart * linearPart + 2 * Rate * amount)));
    }
}
