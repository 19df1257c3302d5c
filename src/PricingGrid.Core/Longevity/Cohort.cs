using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>A time as a life's year of age, from 0, and the part of that year that has passed.</summary>
internal readonly record struct YearAndPart(int Year, double Part);

/// <summary>The lives that meet the same rates. Their survivors are found once on each path, for all of them.</summary>
internal sealed class Cohort
{
    private readonly int firstYear;
    private readonly bool hasConstantForce;
    private readonly FirstYearSeries? series;

    // For each year from the first until death is certain: q / (1 − q) on the basis, and how a path moves its logarithm.
    private readonly double[] odds;
    private readonly WalkLoadings[] loadings;

    public Cohort(CohortKey key, LongevityModel model, int number, int offset)
    {
        Number = number;
        Offset = offset;
        firstYear = key.FirstYear;
        hasConstantForce = key.FractionalAge == FractionalAge.ConstantForce;
        series = FirstYearSeries.Of(key, model);

        double[] rates =
        [
            .. Enumerable.Range(firstYear, key.Rates.Length).Select(key.RateIn).TakeWhile(rate => rate < 1),
        ];
        odds = Array.ConvertAll(rates, rate => rate / (1 - rate));
        loadings = [.. Enumerable.Range(key.Age + firstYear, rates.Length).Select(model.LoadingsAt)];
        Birthdays = Math.Max(key.Rates.Length - firstYear, 1) + 1;
    }

    /// <summary>Its place among a batch's cohorts.</summary>
    public int Number { get; }

    /// <summary>Where its figures begin among those of all the batch's cohorts.</summary>
    public int Offset { get; }

    /// <summary>The number of birthdays from the first year's to the table's end.</summary>
    public int Birthdays { get; }

    /// <summary>
    /// Its figures are the survivors at each birthday. Then come the logarithm of each year's survival under a constant force,
    /// or else the terms of any <see cref="FirstYearSeries"/>.
    /// </summary>
    public int Length => Birthdays + (hasConstantForce ? Birthdays : series?.Terms ?? 0);

    /// <summary>The years of the random walks that it reads.</summary>
    public int YearsOfWalks => firstYear + odds.Length;

    [MethodImpl(Exponent.Kernel)]
    public void Simulate(RandomWalks walks, Span<PathLanes> allCohorts)
    {
        Span<PathLanes> figures = allCohorts.Slice(Offset, Length);
        var one = PathLanes.All(1);
        PathLanes alive = figures[0] = one;
        for (int i = 0; i < odds.Length; i++)
        {
            PathLanes shift = (PathLanes.All(loadings[i].First) * walks.First(firstYear + i)).PlusProduct(
                PathLanes.All(loadings[i].Second),
                walks.Second(firstYear + i)
            );

            // 1 − q = 1 / (1 + odds). The cap keeps the product finite, where survival is nil already.
            var cap = Vector512.Create(300.0);
            shift = new PathLanes(Vector512.MinNative(shift.Low, cap), Vector512.MinNative(shift.High, cap));
            PathLanes survival = one / one.PlusProduct(PathLanes.All(odds[i]), shift.Exp());
            alive *= survival;
            figures[i + 1] = alive;
            if (hasConstantForce)
                figures[Birthdays + i] = survival.Log();
        }

        figures[(odds.Length + 1)..Birthdays].Clear();
        series?.WriteForPaths(figures[1], figures[Birthdays..]);
    }

    /// <summary>The paths' factor in a term of its <see cref="FirstYearSeries"/>.</summary>
    public PathLanes SeriesFactor(int term, ReadOnlySpan<PathLanes> allCohorts) =>
        allCohorts[Offset + Birthdays + term];

    /// <summary>The survivors at each birthday after the first year's.</summary>
    public ReadOnlySpan<PathLanes> AtLaterBirthdays(ReadOnlySpan<PathLanes> allCohorts) =>
        allCohorts.Slice(Offset + 1, Birthdays - 1);

    /// <summary>The share of those alive at the start of the first year who are alive at a time.</summary>
    [MethodImpl(Exponent.Kernel)]
    public PathLanes SurvivorsAt(YearAndPart time, ReadOnlySpan<PathLanes> allCohorts)
    {
        int i = Math.Max(0, time.Year - firstYear);
        if (i > odds.Length)
            return default;

        PathLanes atBirthday = allCohorts[Offset + i];
        if (hasConstantForce && i < odds.Length)
            return atBirthday * (PathLanes.All(time.Part) * allCohorts[Offset + Birthdays + i]).Exp();

        PathLanes atNextBirthday = i < odds.Length ? allCohorts[Offset + i + 1] : default;
        return atBirthday.PlusProduct(PathLanes.All(time.Part), atNextBirthday - atBirthday);
    }
}
