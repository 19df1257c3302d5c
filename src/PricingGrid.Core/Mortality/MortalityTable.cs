using System.Collections.Concurrent;

namespace PricingGrid.Core;

/// <summary>How a table's deaths fall within a year of age.</summary>
public enum FractionalAge
{
    /// <summary>Uniformly.</summary>
    Uniform,

    /// <summary>At a constant force, but uniformly in a year whose rate is 1.</summary>
    ConstantForce,
}

/// <summary>
/// Yearly death rates: aggregate, select, by calendar year or by year of birth. The first rate of 1 ends the table; without
/// one, the rate after the last age is 1. Keep an instance for many prices: it remembers each age's improved rates.
/// </summary>
public sealed class MortalityTable : Mortality
{
    private readonly PublishedRates published;
    private readonly AgeFactors? ageFactors;

    // Rates that have been improved and factored: the usual entries by age alone, and the rest by their whole entry.
    private readonly RatesAhead?[] preparedByAge = new RatesAhead?[PublishedRates.MaxAges];
    private ConcurrentDictionary<TableEntry, RatesAhead?>? preparedByEntry;

    /// <summary>A table of rates for consecutive whole ages.</summary>
    /// <param name="firstAge">The age of the first rate.</param>
    /// <param name="q">The chance of dying within a year; a select table's ultimate rates.</param>
    /// <param name="selectRates">For each issue age, the rates of its first policy years.</param>
    public MortalityTable(
        int firstAge,
        IEnumerable<double> q,
        IReadOnlyDictionary<int, IReadOnlyList<double>>? selectRates = null
    )
        : this(new RatesByAge(firstAge, q, selectRates)) { }

    private MortalityTable(
        PublishedRates published,
        FractionalAge fractionalAge = FractionalAge.Uniform,
        Improvement? improvement = null,
        AgeFactors? ageFactors = null
    )
    {
        this.published = published;
        this.ageFactors = ageFactors;
        FractionalAge = Limits.CheckDefined(fractionalAge, nameof(fractionalAge));
        Improvement = improvement;
    }

    /// <summary>How deaths fall within a year of age.</summary>
    public FractionalAge FractionalAge { get; }

    /// <summary>The projection of the rates, if any. It comes before a life's multiplier.</summary>
    public Improvement? Improvement { get; }

    /// <summary>
    /// A table by age and calendar year. The year of age that holds the valuation date has that date's calendar year,
    /// the next one the next, and the last year persists.
    /// </summary>
    /// <param name="firstYear">The calendar year of the first rates.</param>
    /// <param name="years">The rates of consecutive calendar years.</param>
    /// <param name="valuationDate">The date of time 0.</param>
    /// <exception cref="RefusalException">The valuation date is before the first year.</exception>
    public static MortalityTable ByCalendarYear(int firstYear, IEnumerable<RatesOfYear> years, DateOnly valuationDate)
    {
        RatesByAge[] all = Checked(years);
        if (valuationDate.Year < firstYear)
            throw new RefusalException(
                nameof(valuationDate),
                $"The valuationDate, in {valuationDate.Year}, is before the table's first year, {firstYear}.",
                requestField: "basis.valuationDate"
            );
        return new MortalityTable(
            new RatesByCalendarYear(all[Math.Min(valuationDate.Year - firstYear, all.Length - 1)..])
        );
    }

    /// <summary>A table by age and year of birth. A life has the rates of its own <see cref="Life.BirthYear"/>.</summary>
    /// <param name="firstBirthYear">The year of birth of the first rates.</param>
    /// <param name="generations">The rates of consecutive years of birth.</param>
    /// <param name="valuationDate">The date of time 0, from which an age gives a year of birth.</param>
    public static MortalityTable ByBirthYear(
        int firstBirthYear,
        IEnumerable<RatesOfYear> generations,
        DateOnly valuationDate
    ) => new(new RatesByBirthYear(firstBirthYear, Checked(generations), valuationDate));

    /// <summary>The same table under another rule for fractional ages.</summary>
    public MortalityTable With(FractionalAge fractionalAge) => new(published, fractionalAge, Improvement, ageFactors);

    /// <summary>The same table with another improvement.</summary>
    public MortalityTable With(Improvement? improvement) => new(published, FractionalAge, improvement, ageFactors);

    /// <summary>The same table with a multiplier for each attained age. All multipliers are combined before the cap at 1.</summary>
    /// <param name="firstAge">The age of the first factor.</param>
    /// <param name="factors">For consecutive ages, each 0 to 100. The first and the last persist.</param>
    public MortalityTable WithAgeFactors(int firstAge, IEnumerable<double> factors)
    {
        double[] values = [.. factors.Select(factor => Limits.AgeFactor.Check(factor, nameof(factors)))];
        ArgumentOutOfRangeException.ThrowIfZero(values.Length, nameof(factors));
        return new MortalityTable(published, FractionalAge, Improvement, new AgeFactors(firstAge, values));
    }

    internal override MortalityTable Extended() => new(published.Extended(), FractionalAge, Improvement, ageFactors);

    internal override bool IsMadeOfTables => true;

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null)
    {
        MortalityByClass.RefuseAnyClass(life);
        TableEntry entry = published.EntryOf(life);
        if (published.IsSelect)
            return SelectCurveFor(life, entry, spare as SelectSurvival ?? new SelectSurvival());
        return LifetimeFor(life, entry, spare) ?? throw NoRates(life, entry);
    }

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life)
    {
        if (RatesFrom(published.EntryOf(life)) is not { } rates)
            return new TimeWithRates(0, 0);

        int yearsGiven = rates.Rates.Length - (rates.ClosedAtAge is null ? 0 : 1);
        double elapsed = ElapsedPartOfYear(life);
        return new TimeWithRates(rates.YearsWithoutRates - elapsed, yearsGiven - elapsed);
    }

    private static RatesByAge[] Checked(IEnumerable<RatesOfYear> years)
    {
        RatesByAge[] all = [.. years.Select(year => new RatesByAge(year.FirstAge, year.Q))];
        return all.Length > 0
            ? all
            : throw new ArgumentException("A table needs the rates of at least one year.", nameof(years));
    }

    private SelectSurvival SelectCurveFor(in InsuredLife life, TableEntry entry, SelectSurvival curve)
    {
        double towardsNextAge = life.Life.Age - Math.Floor(life.Life.Age);
        SurvivalCurve? spareForNext = curve.Second == curve.First ? null : curve.Second;
        TableLifetime? own = LifetimeFor(life, entry, curve.First);
        TableLifetime? next = LifetimeFor(life, entry with { Age = entry.Age + 1 }, spareForNext);
        if (own is null || (next is null && towardsNextAge > 0))
            throw NoRates(life, entry);

        curve.Set(own, next ?? own, towardsNextAge);
        return curve;
    }

    private TableLifetime? LifetimeFor(in InsuredLife life, TableEntry entry, SurvivalCurve? spare)
    {
        int firstYearNeeded = TableLifetime.YearAt(life.From, ElapsedPartOfYear(life));
        if (RatesFrom(entry) is not { } rates || rates.YearsWithoutRates > firstYearNeeded)
            return null;

        TableLifetime lifetime = spare as TableLifetime ?? new TableLifetime();
        lifetime.WholeAge = entry.Age - life.AgeOffset;
        return lifetime.Set(life, rates, FractionalAge, published.IsSelect);
    }

    /// <summary>A select table's years run from time 0, and any other's from the last birthday.</summary>
    private double ElapsedPartOfYear(in InsuredLife life) =>
        published.IsSelect ? 0 : life.Life.Age - Math.Floor(life.Life.Age);

    private RefusalException NoRates(in InsuredLife life, TableEntry entry)
    {
        string age = $"{life.Age + life.From:G9}";
        if (life.AgeOffset != 0)
            age += $", which allows for the ageOffset of {life.AgeOffset}";
        if (entry.SelectYears > 0)
            age += $", selected {life.Life.SelectYears} years earlier";

        string kind = published.IsSelect ? "issue ages" : "ages";
        return life.Refusal(
            nameof(Life.Age),
            $"The table has no rates for age {age}; its {kind} are {published.DescribeAges(entry)}."
        );
    }

    private RatesAhead? RatesFrom(TableEntry entry)
    {
        if (entry is { Age: >= 0 and < PublishedRates.MaxAges, SelectYears: 0, BirthYear: 0 })
            return preparedByAge[entry.Age] ??= Prepare(entry);
        return (preparedByEntry ??= []).GetOrAdd(entry, static (key, table) => table.Prepare(key), this);
    }

    /// <summary>Improves and factors the rates. Certain death becomes infinite, so that no multiplier brings it below 1.</summary>
    private RatesAhead? Prepare(TableEntry entry)
    {
        if (published.From(entry) is not { } ahead)
            return null;

        double[] rates = new double[ahead.Rates.Length];
        for (int year = 0; year < rates.Length; year++)
        {
            int age = entry.Age + year;
            double q = Improvement?.Apply(ahead.Rates[year], age, year) ?? ahead.Rates[year];
            rates[year] = q == 1 ? double.PositiveInfinity : q * (ageFactors?.At(age) ?? 1);
        }

        return ahead with
        {
            Rates = rates,
        };
    }

    private sealed record AgeFactors(int FirstAge, double[] Values)
    {
        public double At(int age) => Values[Math.Clamp(age - FirstAge, 0, Values.Length - 1)];
    }
}
