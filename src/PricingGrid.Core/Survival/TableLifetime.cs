using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>One life's way through a table. Its years are years of age, and year 0 is the one that holds time 0.</summary>
internal sealed class TableLifetime : Lifetime
{
    /// <summary>A time this near a birthday is on it, so that rounding cannot choose the side of a one-sided derivative.</summary>
    public const double OnBirthday = 1e-11;

    private RatesAhead table = null!;
    private double[] rates = [];
    private double multiplier;
    private FractionalAge fractionalAge;

    // The life's age, for warnings; and the part of year 0 that it has survived by time 0.
    private double age;
    private double elapsed;

    // Survival is from the origin on, which is this part of the way through this year.
    private double origin;
    private int firstYear;
    private double firstPart;

    /// <summary>Whether a slope at a birthday is that of the year which ends there.</summary>
    private bool slopesFromBelow;

    public override AgeDerivative AgeDerivative => AgeDerivative.Exact;

    /// <summary>The part of its year of age that the life has survived by time 0.</summary>
    public double Elapsed => elapsed;

    /// <summary>The attained age in year 0, before any offset.</summary>
    public int WholeAge { get; set; }

    /// <summary>What lives with the same rates have in common.</summary>
    public CohortKey Cohort => new(rates, multiplier, WholeAge, firstYear, fractionalAge);

    /// <inheritdoc cref="RatesAhead.YearsWithoutRates"/>
    public int YearsWithoutRates => table.YearsWithoutRates;

    /// <summary>Whether survival is a straight line within each year of age, from time 0 on.</summary>
    public bool IsStraightFromNow => fractionalAge == FractionalAge.Uniform && origin == 0;

    /// <summary>Times the <see cref="Multiplier"/> and capped at 1, these give <see cref="RateIn"/>.</summary>
    public ReadOnlySpan<double> UnscaledRates => rates;

    public double Multiplier => multiplier;

    // A life that is known to be alive past the table's end has one more year, with a rate of 1.
    private int Years => Math.Max(rates.Length, firstYear + 1);

    private double End => Years - elapsed;

    /// <summary>The year, from 0, that holds a time, for a life that has survived a part of year 0.</summary>
    public static int YearAt(double time, double elapsed) => time == 0 ? 0 : (int)(time + elapsed + OnBirthday);

    /// <summary>Takes a life.</summary>
    /// <param name="life">Its multiplier and origin.</param>
    /// <param name="table">Its rates year by year.</param>
    /// <param name="fractionalAge">How deaths fall within a year.</param>
    /// <param name="isSelect">
    /// Whether the years run from time 0, and not from the last birthday. Ageing moves an aggregate table's kinks along with
    /// a fixed attained age, but leaves policy anniversaries behind it.
    /// </param>
    public TableLifetime Set(in InsuredLife life, RatesAhead table, FractionalAge fractionalAge, bool isSelect)
    {
        this.table = table;
        this.fractionalAge = fractionalAge;
        rates = table.Rates;
        multiplier = life.Multiplier;
        age = life.Life.Age;
        elapsed = isSelect ? 0 : age - Math.Floor(age);
        origin = life.From;
        firstYear = YearAt(origin, elapsed);
        firstPart = Math.Max(0, origin + elapsed - firstYear);
        slopesFromBelow = isSelect;
        return this;
    }

    /// <summary>The chance of dying within a year: at most 1, and 1 past the table's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateIn(int year) =>
        (uint)year < (uint)rates.Length && rates[year] * multiplier is < 1 and var q ? q : 1;

    public override Lifetime Shocked(double factor)
    {
        var shocked = (TableLifetime)MemberwiseClone();
        shocked.multiplier *= factor;
        return shocked;
    }

    public override void AddWarnings(List<string> warnings, double until)
    {
        if (table.ClosedAtAge is { } lastAge && until > End - 1 + OnBirthday)
            warnings.Add(
                $"The table has no rate of 1, so everyone alive at {lastAge} is taken to die within that year of age."
            );
        if (table.LacksSelectRates)
            warnings.Add(
                $"Age {age:G9} is outside the select table's issue ages, so ultimate rates apply from the start."
            );
    }

    public override double NegligibleAfter(double from, double decay, double depth) => End;

    public override double NextKink(double time) =>
        time < End ? Math.Floor(time + elapsed + OnBirthday) + 1 - elapsed : double.PositiveInfinity;

    /// <summary>Where deaths are uniform survival is a straight line, which one panel follows.</summary>
    public override double PanelsPerYear(double from)
    {
        if (fractionalAge == FractionalAge.Uniform)
            return 0;

        double highestRate = 0;
        for (int year = firstYear; RateIn(year) < 1; year++)
            highestRate = Math.Max(highestRate, RateIn(year));
        return -Math.Log(1 - highestRate) / GaussLegendre.ExponentPerPanel;
    }

    public override double PanelsPerYearUnderShocks(double from, double time, double leastFactor, double mostFactor)
    {
        int year = (int)(time + elapsed + OnBirthday);
        if (fractionalAge == FractionalAge.Uniform || year >= rates.Length - 1)
            return 0;

        double survives = Math.Max(1e-16, 1 - rates[year] * (multiplier * mostFactor));
        return -Math.Log(survives) / GaussLegendre.ExponentPerPanel;
    }

    public override void Add(double weight, Times times, Span<Lanes> sums)
    {
        if (fractionalAge == FractionalAge.ConstantForce)
        {
            AddPointByPoint(variable: null, weight, times, sums);
            return;
        }

        int years = YearsThrough(times);
        Span<Line> lines = stackalloc Line[years + 1];
        double alive = weight / (1 - firstPart * RateIn(firstYear));
        for (int i = 0; i < years; i++)
        {
            double q = RateIn(firstYear + i);
            lines[i] = new Line(firstYear + i - elapsed, alive, -alive * q);
            alive *= 1 - q;
        }

        lines[0] = lines[0] with { Start = origin, Value = weight };
        lines[years] = new Line(firstYear + years - elapsed, alive, 0);
        AddLines(lines, times, sums);
    }

    public override void AddSlope(Variable variable, double weight, Times times, Span<Lanes> sums)
    {
        if (fractionalAge == FractionalAge.ConstantForce)
        {
            AddPointByPoint(variable, weight, times, sums);
            return;
        }

        // Where survival is a straight line within each year, so are its derivatives.
        int years = YearsThrough(times);
        Span<Line> lines = stackalloc Line[years + 1];
        Survivors birthday = Survivors.All;
        Survivors atOrigin = birthday.Uniformly(RateIn(firstYear), firstPart);
        double changeAtOrigin = atOrigin.RelativeSlope(variable);
        double scale = weight / atOrigin.Alive;
        double margin = slopesFromBelow ? -OnBirthday : OnBirthday;
        for (int i = 0; i < years; i++)
        {
            double q = RateIn(firstYear + i);
            double opening = scale * birthday.Uniformly(q, 0).Slope(variable, changeAtOrigin);
            birthday = birthday.Uniformly(q, 1);
            double rise = scale * birthday.Slope(variable, changeAtOrigin) - opening;
            lines[i] = new Line(firstYear + i - elapsed - margin, opening - margin * rise, rise);
        }

        lines[years] = new Line(firstYear + years - elapsed - margin, 0, 0);
        AddLines(lines, times, sums);
    }

    public override void WriteYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival)
    {
        // A year from now spans the rest of one year of age and the start of the next. Nobody dies before the origin's year.
        double q = year < firstYear ? 0 : RateIn(year);
        double nextQ = q < 1 ? RateIn(year + 1) : 1;
        double scale = 1 / Within(Survivors.All, q, elapsed).Alive;
        for (int i = 0; i < survival.Length; i++)
        {
            Lanes sinceBirthday = parts[i] + Vector512.Create(elapsed);
            Lanes beforeNextBirthday = SurvivalWithinYear(q, sinceBirthday);
            Lanes afterNextBirthday = (1 - q) * SurvivalWithinYear(nextQ, sinceBirthday - Lanes.One);
            survival[i] =
                scale
                * Vector512.ConditionalSelect(
                    Vector512.LessThan(sinceBirthday, Lanes.One),
                    beforeNextBirthday,
                    afterNextBirthday
                );
        }
    }

    private static void AddLines(ReadOnlySpan<Line> lines, Times times, Span<Lanes> sums)
    {
        var function = new PiecewiseLinear(lines);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += function.Next(times.Vectors[i]);
    }

    /// <summary>The number of years of age, from the origin's on, that the times reach into.</summary>
    private int YearsThrough(Times times) =>
        (int)Math.Clamp(times.Last + elapsed + OnBirthday + 1, firstYear + 1, Years) - firstYear;

    private Lanes SurvivalWithinYear(double q, Lanes parts) =>
        fractionalAge == FractionalAge.Uniform || q == 1
            ? Lanes.One - parts * q
            : Exponent.Exp(parts * Math.Log(1 - q));

    /// <summary>Adds survival, or its derivative by a variable.</summary>
    private void AddPointByPoint(Variable? variable, double weight, Times times, Span<Lanes> sums)
    {
        ReadOnlySpan<double> years = MemoryMarshal.Cast<Lanes, double>(times.Vectors);
        Span<double> results = MemoryMarshal.Cast<Lanes, double>(sums);
        Survivors birthday = Survivors.All;
        Survivors atOrigin = Within(birthday, RateIn(firstYear), firstPart);
        double margin =
            variable is null ? 0
            : slopesFromBelow ? -OnBirthday
            : OnBirthday;
        int year = firstYear;
        for (int i = 0; i < results.Length; i++)
        {
            double sinceYearZero = years[i] + elapsed;
            for (; sinceYearZero + margin >= year + 1; year++)
            {
                birthday = Within(birthday, RateIn(year), 1);
                if (birthday.Alive == 0)
                    return;
            }

            Survivors then = Within(birthday, RateIn(year), sinceYearZero - year);
            double value = variable is { } by ? then.Slope(by, atOrigin.RelativeSlope(by)) : then.Alive;
            results[i] += weight / atOrigin.Alive * value;
        }
    }

    /// <summary>The survivors a part of a year after a birthday.</summary>
    private Survivors Within(Survivors birthday, double q, double part) =>
        fractionalAge == FractionalAge.Uniform || q == 1
            ? birthday.Uniformly(q, part)
            : birthday.AtConstantForce(q, part);

    /// <summary>The share still alive of those who began the first year, and its derivatives.</summary>
    private readonly record struct Survivors(double Alive, double ByTime, double ByMultiplier)
    {
        public static Survivors All => new(1, 0, 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Survivors Uniformly(double q, double part)
        {
            double survives = 1 - part * q;
            double deathsByMultiplier = q == 1 ? 0 : Alive * part * q;
            return new(Alive * survives, -Alive * q, ByMultiplier * survives - deathsByMultiplier);
        }

        public Survivors AtConstantForce(double q, double part)
        {
            double force = -Math.Log(1 - q);
            double survives = Math.Exp(-part * force);
            double alive = Alive * survives;
            return new(alive, -alive * force, ByMultiplier * survives - alive * part * q / (1 - q));
        }

        /// <summary>A derivative of survival, which is these survivors over those at the origin.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Slope(Variable variable, double changeAtOrigin) =>
            variable switch
            {
                Variable.Age => ByTime - Alive * changeAtOrigin,
                Variable.Multiplier => ByMultiplier - Alive * changeAtOrigin,
                _ => ByTime,
            };

        public double RelativeSlope(Variable variable) => Slope(variable, changeAtOrigin: 0) / Alive;
    }
}
