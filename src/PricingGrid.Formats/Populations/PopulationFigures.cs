namespace PricingGrid.Formats;

/// <summary>One count of one sex. The sex is null where the file names none, and unspecified for both together.</summary>
internal readonly record struct PopulationSeries(PopulationCount Count, Sex? Sex);

/// <summary>The figures that a population's files hold, by age and year. A figure is null where a file marks it as missing.</summary>
internal sealed class PopulationFigures
{
    // Three sexes of two counts, at 131 ages in 500 years, are 393,000.
    private const int MaxFigures = 1_000_000;

    private readonly Dictionary<PopulationSeries, Dictionary<(int Age, int Year), double?>> bySeries = [];

    public int Count { get; private set; }

    /// <summary>The lowest age that stands for all higher ones, as 110+ does.</summary>
    public int? OpenAge { get; private set; }

    public IEnumerable<PopulationSeries> Series => bySeries.Keys;

    public IReadOnlyDictionary<(int Age, int Year), double?> this[PopulationSeries series] => bySeries[series];

    public void NoteOpenAge(int age) => OpenAge = Math.Min(age, OpenAge ?? age);

    /// <summary>False if there is already such a figure.</summary>
    public bool TryAdd(PopulationSeries series, int age, int year, double? figure)
    {
        if (++Count > MaxFigures)
            throw Refusal.OfContent(
                $"It has more than {MaxFigures:N0} figures. Keep only the population to be fitted."
            );
        if (!bySeries.TryGetValue(series, out Dictionary<(int Age, int Year), double?>? figures))
            bySeries[series] = figures = [];
        return figures.TryAdd((age, year), figure);
    }
}
