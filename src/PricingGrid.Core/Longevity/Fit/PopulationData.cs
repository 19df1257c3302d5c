namespace PricingGrid.Core;

/// <summary>A population's deaths and central exposures, by whole age and calendar year.</summary>
public sealed class PopulationData
{
    internal const int MaxYears = 500;

    private const int MinAges = 2;
    private const int MinYears = 3;

    private readonly double[][] deaths;
    private readonly double[][] exposures;

    /// <summary>Takes a row for each of at least 2 ages, with a value for each of 3 to 500 years.</summary>
    /// <param name="firstAge">The age of the first row. The last may be at most 130.</param>
    /// <param name="firstYear">The calendar year of each row's first value.</param>
    /// <param name="deaths">The number of deaths, which need not be whole.</param>
    /// <param name="exposures">The years lived. A cell with none, and no deaths, is left out of a fit.</param>
    /// <exception cref="RefusalException">The two differ in shape, or a cell has more deaths than lives.</exception>
    public PopulationData(
        int firstAge,
        int firstYear,
        IEnumerable<IEnumerable<double>> deaths,
        IEnumerable<IEnumerable<double>> exposures
    )
    {
        FirstAge = (int)Limits.Years.Check(firstAge, nameof(firstAge));
        FirstYear = (int)YearRange.Check(firstYear, nameof(firstYear));
        this.deaths = [.. Arguments.NotNull(deaths).Select(row => row.ToArray())];
        this.exposures = [.. Arguments.NotNull(exposures).Select(row => row.ToArray())];
        CheckSize();
        CheckRows(this.deaths, nameof(deaths));
        CheckRows(this.exposures, nameof(exposures));
        CheckDeaths();
    }

    /// <summary>The age of the first row.</summary>
    public int FirstAge { get; }

    /// <summary>The calendar year of each row's first value.</summary>
    public int FirstYear { get; }

    /// <summary>The number of ages.</summary>
    public int Ages => deaths.Length;

    /// <summary>The number of years.</summary>
    public int Years => deaths[0].Length;

    internal static AcceptedRange YearRange => new(0, 3000);

    /// <summary>The cells that have any exposure, without those of this many of the oldest and the youngest years of birth.</summary>
    internal BinomialCell[] Cells(int omitCohorts)
    {
        int cohorts = Ages + Years - 1;
        List<BinomialCell> cells = [];
        for (int age = 0; age < Ages; age++)
        {
            for (int year = 0; year < Years; year++)
            {
                int cohort = year + (Ages - 1 - age);
                double died = deaths[age][year];
                if (cohort >= omitCohorts && cohort < cohorts - omitCohorts && exposures[age][year] > 0)
                    cells.Add(new BinomialCell(age, year, died, Lives: exposures[age][year] + died / 2));
            }
        }

        return [.. cells];
    }

    internal int CountCellsWithNoExposure() => exposures.Sum(row => row.Count(exposure => exposure == 0));

    private void CheckSize()
    {
        int mostAges = (int)Limits.Years.Max - FirstAge + 1;
        if (Ages < MinAges || Ages > mostAges)
            throw new RefusalException(
                nameof(deaths),
                $"It has {Ages} rows. Give one for each of at least {MinAges} ages, from firstAge to at most {Limits.Years.Max}."
            );
        if (Years is < MinYears or > MaxYears)
            throw new RefusalException(
                nameof(deaths),
                $"Its first row has {Years} values. Give one for each of {MinYears} to {MaxYears} years."
            );
    }

    private void CheckRows(double[][] rows, string name)
    {
        if (rows.Length != Ages)
            throw new RefusalException(name, $"It has {rows.Length} rows, but there are deaths for {Ages} ages.");

        foreach ((int age, double[] row) in rows.Index())
        {
            if (row.Length != Years)
                throw new RefusalException(
                    $"{name}[{age}].Values",
                    $"Age {FirstAge + age} has {row.Length} values, but the first row of deaths has {Years}."
                );
            if (Array.FindIndex(row, value => !Limits.Expense.Holds(value)) is >= 0 and var year)
                throw new RefusalException(
                    $"{name}[{age}].Values[{year}]",
                    $"The figure for age {FirstAge + age} in {FirstYear + year} must be a number {Limits.Expense}."
                );
        }
    }

    private void CheckDeaths()
    {
        for (int age = 0; age < Ages; age++)
        {
            for (int year = 0; year < Years; year++)
            {
                if (deaths[age][year] > 2 * exposures[age][year])
                    throw new RefusalException(
                        $"deaths[{age}].Values[{year}]",
                        $"Age {FirstAge + age} in {FirstYear + year} has {deaths[age][year]} deaths on an exposure of {exposures[age][year]}, "
                            + "which is more deaths than lives. Leave out that age, or see whether deaths and exposures have changed places."
                    );
            }
        }
    }
}
