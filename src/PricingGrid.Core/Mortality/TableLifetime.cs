using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>One life's way through a table.</summary>
/// <param name="rates">Its death rates year by year, the last being 1.</param>
/// <param name="elapsed">The part of the first year that it has already survived.</param>
/// <param name="multiplier">Scales each rate below 1, up to at most 1.</param>
/// <param name="fractionalAge">How deaths fall within a year.</param>
internal readonly struct TableLifetime(double[] rates, double elapsed, double multiplier, FractionalAge fractionalAge)
{
    // A time this near a birthday is on it, so that rounding cannot choose the side of a one-sided derivative.
    private const double OnBirthday = 1e-11;

    public double End => rates.Length - elapsed;

    public double NextKink(double time) =>
        time < End ? Math.Floor(time + elapsed + OnBirthday) + 1 - elapsed : double.PositiveInfinity;

    /// <summary>The highest constant force; 0 where deaths are uniform, since survival is then a straight line.</summary>
    public double HighestForce()
    {
        double highest = 0;
        for (int year = 0; fractionalAge == FractionalAge.ConstantForce && RateIn(year) < 1; year++)
            highest = Math.Max(highest, RateIn(year));
        return highest == 0 ? 0 : -Math.Log(1 - highest);
    }

    public void AddSurvival(double weight, Times times, Span<Lanes> sums)
    {
        if (fractionalAge == FractionalAge.ConstantForce)
        {
            AddPointByPoint(variable: null, fromBelow: false, weight, times, sums);
            return;
        }

        int years = YearsThrough(times);
        Span<Line> lines = stackalloc Line[years + 1];
        double alive = weight / (1 - elapsed * RateIn(0));
        for (int year = 0; year < years; year++)
        {
            double q = RateIn(year);
            lines[year] = new Line(year - elapsed, alive, -alive * q);
            alive *= 1 - q;
        }

        lines[0] = lines[0] with { Start = 0, Value = weight };
        lines[years] = new Line(years - elapsed, alive, 0);
        Add(lines, times, sums);
    }

    /// <summary>The same life with its multiplier scaled.</summary>
    public TableLifetime Shocked(double factor) => new(rates, elapsed, multiplier * factor, fractionalAge);

    /// <summary>No force in this year of age is higher, under this multiplier or a lower one, if the force is constant.</summary>
    public double ForceBound(double time) =>
        fractionalAge == FractionalAge.ConstantForce
        && (int)(time + elapsed + OnBirthday) is var year
        && year < rates.Length - 1
            ? -Math.Log(Math.Max(1e-16, 1 - RateIn(year)))
            : 0;

    /// <summary>Survival over parts of a year, given life at its start, a whole number of years from now.</summary>
    public void SurviveYear(int year, ReadOnlySpan<Lanes> parts, Span<Lanes> survival)
    {
        if (year >= rates.Length)
        {
            survival.Clear();
            return;
        }

        double q = RateIn(year),
            next = q < 1 ? RateIn(year + 1) : 1,
            scale = 1 / Within(new(1, 0, 0), q, elapsed).Alive;
        for (int i = 0; i < survival.Length; i++)
        {
            Lanes sinceBirthday = parts[i] + Vector512.Create(elapsed);
            survival[i] =
                scale
                * Vector512.ConditionalSelect(
                    Vector512.LessThan(sinceBirthday, Lanes.One),
                    Kept(q, sinceBirthday),
                    (1 - q) * Kept(next, sinceBirthday - Lanes.One)
                );
        }
    }

    public void AddSlope(Variable variable, bool fromBelow, double weight, Times times, Span<Lanes> sums)
    {
        if (fractionalAge == FractionalAge.ConstantForce)
        {
            AddPointByPoint(variable, fromBelow, weight, times, sums);
            return;
        }

        // Where survival is a straight line within each year, so are its derivatives.
        int years = YearsThrough(times);
        Span<Line> lines = stackalloc Line[years + 1];
        Survivors birthday = new(1, 0, 0),
            now = Uniformly(birthday, RateIn(0), elapsed);
        double margin = fromBelow ? -OnBirthday : OnBirthday,
            scale = weight / now.Alive,
            atStart = now.Slope(variable, less: 0) / now.Alive;
        for (int year = 0; year < years; year++)
        {
            double q = RateIn(year),
                from = scale * Uniformly(birthday, q, 0).Slope(variable, atStart);
            birthday = Uniformly(birthday, q, 1);
            double rise = scale * birthday.Slope(variable, atStart) - from;
            lines[year] = new Line(year - elapsed - margin, from - margin * rise, rise);
        }

        lines[years] = new Line(years - elapsed - margin, 0, 0);
        Add(lines, times, sums);
    }

    private static void Add(ReadOnlySpan<Line> lines, Times times, Span<Lanes> sums)
    {
        var function = new PiecewiseLinear(lines);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += function.Next(times.Vectors[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Survivors Uniformly(Survivors birthday, double q, double part)
    {
        double kept = 1 - part * q;
        return new(
            birthday.Alive * kept,
            -birthday.Alive * q,
            birthday.ByMultiplier * kept - (q == 1 ? 0 : birthday.Alive * part * q)
        );
    }

    /// <summary>The years of age that the times reach into.</summary>
    private int YearsThrough(Times times) =>
        (int)Math.Clamp(times.Vectors[^1][Column.Width - 1] + elapsed + OnBirthday + 1, 1, rates.Length);

    private double RateIn(int year) => rates[year] == 1 || rates[year] * multiplier >= 1 ? 1 : rates[year] * multiplier;

    private Lanes Kept(double q, Lanes parts) =>
        fractionalAge == FractionalAge.Uniform || q == 1
            ? Lanes.One - parts * q
            : Exponent.Exp(parts * Math.Log(1 - q));

    private void AddPointByPoint(Variable? variable, bool fromBelow, double weight, Times times, Span<Lanes> sums)
    {
        ReadOnlySpan<double> years = MemoryMarshal.Cast<Lanes, double>(times.Vectors);
        Span<double> results = MemoryMarshal.Cast<Lanes, double>(sums);
        Survivors birthday = new(1, 0, 0),
            now = Within(birthday, RateIn(0), elapsed);
        double margin =
            variable is null ? 0
            : fromBelow ? -OnBirthday
            : OnBirthday;
        for (int i = 0, year = 0; i < results.Length; i++)
        {
            double sinceStart = years[i] + elapsed;
            for (; sinceStart + margin >= year + 1; year++)
            {
                birthday = Within(birthday, RateIn(year), 1);
                if (birthday.Alive == 0)
                    return;
            }

            Survivors then = Within(birthday, RateIn(year), sinceStart - year);
            results[i] +=
                weight
                / now.Alive
                * (variable is { } by ? then.Slope(by, now.Slope(by, less: 0) / now.Alive) : then.Alive);
        }
    }

    /// <summary>The survivors a part of a year after a birthday.</summary>
    private Survivors Within(Survivors birthday, double q, double part)
    {
        if (fractionalAge == FractionalAge.Uniform || q == 1)
            return Uniformly(birthday, q, part);

        double logKept = Math.Log(1 - q),
            share = Math.Exp(part * logKept),
            alive = birthday.Alive * share;
        return new(alive, alive * logKept, birthday.ByMultiplier * share - alive * part * q / (1 - q));
    }

    /// <summary>The share still alive of those who began the first year, and its derivatives.</summary>
    private readonly record struct Survivors(double Alive, double ByTime, double ByMultiplier)
    {
        /// <summary>A derivative. Survival is these survivors over those at time 0, whose own relative change is <paramref name="less"/>.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Slope(Variable variable, double less) =>
            variable switch
            {
                Variable.Age => ByTime - Alive * less,
                Variable.Multiplier => ByMultiplier - Alive * less,
                _ => ByTime,
            };
    }
}
