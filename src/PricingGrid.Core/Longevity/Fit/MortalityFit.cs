using MathNet.Numerics.Statistics;

namespace PricingGrid.Core;

/// <summary>
/// A model of a population's mortality, fitted by maximum likelihood. Deaths are binomial on the initial exposure,
/// which is the central exposure plus half the deaths.
/// </summary>
public sealed class MortalityFit
{
    /// <summary>A search has ended when a step moves no log odds by more than this.</summary>
    internal const double Settled = 1e-11;

    private const int MaxStepsForLine = 200;

    private MortalityFit(LongevityModel model, double[][] indexes, double logLikelihood, int parameters, int cells)
    {
        Model = model;
        Indexes = [.. indexes.Select(index => index.AsReadOnly())];
        Drifts = [.. indexes.Select(index => YearlyChanges(index).Mean())];
        LogLikelihood = logLikelihood;
        Aic = 2 * parameters - 2 * logLikelihood;
        Bic = Math.Log(cells) * parameters - 2 * logLikelihood;
    }

    /// <summary>A <see cref="LeeCarterModel"/> or a <see cref="CbdModel"/>, whose volatilities are those of the indexes' yearly changes.</summary>
    public LongevityModel Model { get; }

    /// <summary>For each year: Lee and Carter's k, or the k₁ and the k₂ of CBD.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Indexes { get; }

    /// <summary>The mean yearly change of each index.</summary>
    public IReadOnlyList<double> Drifts { get; }

    /// <summary>Lee and Carter's a for each age; empty for CBD.</summary>
    public IReadOnlyList<double> AgeLevels { get; private init; } = [];

    /// <summary>Over the cells that were used, with their binomial coefficients.</summary>
    public double LogLikelihood { get; }

    /// <summary>Akaike's information criterion. Lower is better.</summary>
    public double Aic { get; }

    /// <summary>The Bayesian information criterion. Lower is better.</summary>
    public double Bic { get; }

    /// <summary>Fits log odds of a(age) + b(age) × k(year), where the b sum to 1 and the k to 0.</summary>
    /// <param name="data">The population.</param>
    /// <param name="omitCohorts">How many of the oldest years of birth, and of the youngest, to leave out.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="RefusalException">The data do not settle the model, as when an age has no deaths.</exception>
    public static MortalityFit LeeCarter(
        PopulationData data,
        int omitCohorts = 0,
        CancellationToken cancellation = default
    )
    {
        BinomialCell[] cells = CellsOf(data, omitCohorts);
        var search = new LeeCarterSearch(
            ByAge(data, cells, omitCohorts, leastCells: 2),
            ByYear(data, cells, omitCohorts, leastCells: 1)
        );
        search.Run(cancellation);

        double volatility = YearlyChanges(search.Index).StandardDeviation();
        return new MortalityFit(
            new LeeCarterModel(data.FirstAge, search.Ages.Select(age => age.Slope), volatility),
            [search.Index],
            LogLikelihoodOf(cells, search.LogOdds),
            parameters: 2 * data.Ages + data.Years - 2,
            cells.Length
        )
        {
            AgeLevels = [.. search.Ages.Select(age => age.Level)],
        };
    }

    /// <summary>Fits log odds of k₁(year) + (age − mean age) × k₂(year).</summary>
    /// <param name="data">The population.</param>
    /// <param name="omitCohorts">How many of the oldest years of birth, and of the youngest, to leave out.</param>
    /// <exception cref="RefusalException">The data do not settle the model, as when a year has no deaths.</exception>
    public static MortalityFit Cbd(PopulationData data, int omitCohorts = 0)
    {
        BinomialCell[] cells = CellsOf(data, omitCohorts);
        double middle = (data.Ages - 1) / 2.0;
        LogisticLine[] years = Array.ConvertAll(ByYear(data, cells, omitCohorts, leastCells: 2), year =>
            BestLine(year, cell => cell.Age - middle, data.FirstYear + year[0].Year)
        );

        double[] levels = Array.ConvertAll(years, year => year.Level);
        double[] slopes = Array.ConvertAll(years, year => year.Slope);
        double correlation = Correlation.Pearson(YearlyChanges(levels), YearlyChanges(slopes));
        var model = new CbdModel(
            data.FirstAge + middle,
            YearlyChanges(levels).StandardDeviation(),
            YearlyChanges(slopes).StandardDeviation(),
            double.IsFinite(correlation) ? Math.Clamp(correlation, -1, 1) : 0
        );
        double logLikelihood = LogLikelihoodOf(cells, cell => years[cell.Year].At(cell.Age - middle));
        return new MortalityFit(model, [levels, slopes], logLikelihood, parameters: 2 * data.Years, cells.Length);
    }

    private static BinomialCell[] CellsOf(PopulationData data, int omitCohorts)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentOutOfRangeException.ThrowIfNegative(omitCohorts);
        return data.Cells(omitCohorts);
    }

    private static double[] YearlyChanges(double[] index) =>
        [.. index.Skip(1).Zip(index, (later, earlier) => later - earlier)];

    private static double LogLikelihoodOf(BinomialCell[] cells, Func<BinomialCell, double> logOdds) =>
        cells.Sum(cell => cell.LogLikelihood(logOdds(cell)) + cell.LogCombinations);

    private static LogisticLine BestLine(BinomialCell[] cells, Func<BinomialCell, double> variable, int year)
    {
        var line = LogisticLine.Flat(cells);
        for (int step = 0; step < MaxStepsForLine; step++)
        {
            line = line.Improved(cells, variable, out double largestMove);
            if (largestMove < Settled)
                return line;
        }

        throw new RefusalException("deaths", $"The deaths of {year} are at too few ages to give a slope by age.");
    }

    private static BinomialCell[][] ByAge(PopulationData data, BinomialCell[] cells, int omitCohorts, int leastCells)
    {
        ILookup<int, BinomialCell> ages = cells.ToLookup(cell => cell.Age);
        return
        [
            .. Enumerable
                .Range(0, data.Ages)
                .Select(age => Checked([.. ages[age]], $"Age {data.FirstAge + age}", omitCohorts, leastCells)),
        ];
    }

    private static BinomialCell[][] ByYear(PopulationData data, BinomialCell[] cells, int omitCohorts, int leastCells)
    {
        ILookup<int, BinomialCell> years = cells.ToLookup(cell => cell.Year);
        return
        [
            .. Enumerable
                .Range(0, data.Years)
                .Select(year =>
                    Checked([.. years[year]], $"The year {data.FirstYear + year}", omitCohorts, leastCells)
                ),
        ];
    }

    /// <summary>Refuses an age or a year whose parameters would be infinite, or could be anything.</summary>
    private static BinomialCell[] Checked(BinomialCell[] cells, string name, int omitCohorts, int leastCells)
    {
        if (cells.Length < leastCells)
            throw new RefusalException(
                omitCohorts > 0 ? nameof(omitCohorts) : "exposures",
                $"{name} is left with {cells.Length} cells that have any exposure, and the model needs {leastCells}."
            );
        if (cells.All(cell => cell.Deaths == 0))
            throw new RefusalException(
                "deaths",
                $"{name} has no deaths, so it has no log odds of death. Leave it out."
            );
        if (cells.All(cell => cell.Deaths >= cell.Lives))
            throw new RefusalException(
                "deaths",
                $"{name} has no survivors, so it has no log odds of death. Leave it out."
            );
        return cells;
    }
}
