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
/// Yearly death rates, aggregate or select. The first rate of 1 ends the table; without one, the rate after the last age is 1.
/// Keep an instance for many prices: it remembers each age's improved rates.
/// </summary>
public sealed class MortalityTable : Mortality
{
    private readonly TableRates rates;
    private readonly double[]?[] ratesByAge = new double[]?[(int)Limits.Years.Max + 2];

    /// <summary>A table of rates for consecutive whole ages.</summary>
    /// <param name="firstAge">The age of the first rate.</param>
    /// <param name="q">The chance of dying within a year; a select table's ultimate rates.</param>
    /// <param name="selectRates">For each issue age, the rates of its first policy years.</param>
    public MortalityTable(
        int firstAge,
        IEnumerable<double> q,
        IReadOnlyDictionary<int, IReadOnlyList<double>>? selectRates = null
    )
        : this(new TableRates(firstAge, q, selectRates), FractionalAge.Uniform, null) { }

    private MortalityTable(TableRates rates, FractionalAge fractionalAge, Improvement? improvement) =>
        (this.rates, FractionalAge, Improvement) = (rates, fractionalAge, improvement);

    /// <summary>How deaths fall within a year of age.</summary>
    public FractionalAge FractionalAge { get; }

    /// <summary>The projection of the rates, if any. It comes before a life's multiplier.</summary>
    public Improvement? Improvement { get; }

    /// <summary>The same table under another rule for fractional ages.</summary>
    public MortalityTable With(FractionalAge fractionalAge) => new(rates, fractionalAge, Improvement);

    /// <summary>The same table with another improvement.</summary>
    public MortalityTable With(Improvement? improvement) => new(rates, FractionalAge, improvement);

    /// <summary>The same table, but with its last rate going on to age 254 if it has no rate of 1.</summary>
    internal MortalityTable Extended() => new(rates.Extended(), FractionalAge, Improvement);

    internal override void Check(Life life, string field)
    {
        int age = (int)life.Age;
        if (RatesFrom(age) is null || (life.Age > age && !CanAge(life)))
            throw new RefusalException(
                $"{field}.age",
                $"The table has no rates for age {life.Age:G9}; its {(rates.IsSelect ? "issue " : "")}ages are {rates.DescribeAges()}."
            );
    }

    internal override IEnumerable<string> Warnings(Life life)
    {
        if (rates.WasClosed)
            yield return $"The table has no rate of 1, so everyone alive at {rates.LastAge} is taken to die within that year of age.";
        if (
            rates.IsSelect
            && !(rates.HasSelectRates((int)life.Age) && rates.HasSelectRates((int)Math.Ceiling(life.Age)))
        )
            yield return $"Age {life.Age:G9} is outside the select table's issue ages, so ultimate rates apply from the start.";
    }

    internal override bool CanAge(Life life) => !rates.IsSelect || RatesFrom((int)life.Age + 1) is not null;

    internal override double Reach(Life life, double from, double decay, double depth) =>
        rates.IsSelect && CanAge(life) ? Math.Max(Own(life).End, NextIssueAge(life).End) : Own(life).End;

    internal override double PanelsPerYear(Life life, double from) =>
        (
            rates.IsSelect && CanAge(life)
                ? Math.Max(Own(life).HighestForce(), NextIssueAge(life).HighestForce())
                : Own(life).HighestForce()
        ) / GaussLegendre.ExponentPerPanel;

    internal override double NextKink(Life life, double time) => Own(life).NextKink(time);

    internal override Lifetime[] Lifetimes(Life life, double weight = 1) =>
        OlderShare(life) is > 0 and var older
            ?
            [
                new Lifetime.ByTable(weight * (1 - older), Own(life)),
                new Lifetime.ByTable(weight * older, NextIssueAge(life)),
            ]
            : [new Lifetime.ByTable(weight, Own(life))];

    internal override void AddSurvival(Life life, double weight, Times times, Span<Lanes> sums)
    {
        double older = OlderShare(life);
        Own(life).AddSurvival(weight * (1 - older), times, sums);
        if (older > 0)
            NextIssueAge(life).AddSurvival(weight * older, times, sums);
    }

    internal override void AddSlope(Life life, Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        if (rates.IsSelect && variable == Variable.Age)
        {
            Own(life).AddSurvival(-weight, times, sums);
            NextIssueAge(life).AddSurvival(weight, times, sums);
            return;
        }

        // Ageing moves an aggregate table's kinks along with a fixed attained age, but leaves policy anniversaries behind it.
        double older = OlderShare(life);
        Own(life).AddSlope(variable, fromBelow: rates.IsSelect, weight * (1 - older), times, sums);
        if (older > 0)
            NextIssueAge(life).AddSlope(variable, fromBelow: true, weight * older, times, sums);
    }

    /// <summary>Between two issue ages of a select table, survival is interpolated.</summary>
    private double OlderShare(Life life) => rates.IsSelect ? life.Age - (int)life.Age : 0;

    private TableLifetime Own(Life life) =>
        Lifetime(life, (int)life.Age, rates.IsSelect ? 0 : life.Age - (int)life.Age);

    private TableLifetime NextIssueAge(Life life) => Lifetime(life, (int)life.Age + 1, 0);

    private TableLifetime Lifetime(Life life, int age, double elapsed) =>
        new(RatesFrom(age)!, elapsed, life.MortalityMultiplier, FractionalAge);

    private double[]? RatesFrom(int age) => ratesByAge[age] ??= Improved(rates.From(age), age);

    private double[]? Improved(double[]? published, int age) =>
        Improvement is { } improvement
            ? published?.Select((q, year) => improvement.Apply(q, age + year, year)).ToArray()
            : published;
}
