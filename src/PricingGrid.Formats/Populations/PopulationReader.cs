using Figures = System.Collections.Generic.IReadOnlyDictionary<(int Age, int Year), double?>;

namespace PricingGrid.Formats;

/// <summary>Whole numbers from one to another, both included.</summary>
internal readonly record struct WholeRange(int First, int Last)
{
    public IEnumerable<int> Values => Enumerable.Range(First, Math.Max(0, Last - First + 1));

    public override string ToString() => $"{First} to {Last}";
}

/// <summary>Which part of a population to fit. What is null is left to the files.</summary>
/// <param name="Sex">Unspecified for both together.</param>
/// <param name="Ages">The ages.</param>
/// <param name="Years">The calendar years.</param>
internal sealed record PopulationChoice(Sex? Sex = null, WholeRange? Ages = null, WholeRange? Years = null);

/// <summary>Gathers a population's deaths and exposures from files, and cuts a request for a fit out of them.</summary>
internal sealed class PopulationReader(long maxUnpackedBytes)
{
    private const int OldestAge = 130;

    // From this age on, a national population is so thin that its cells may be empty or impossible.
    private const int FirstThinAge = 90;

    private readonly PopulationFigures figures = new();
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Reads a file of deaths, of exposures or of both: all its sheets that are not hidden, or the one that is named.</summary>
    public void Read(Stream content, string fileName, string? sheetName = null)
    {
        int before = figures.Count;
        foreach (GridSheet sheet in GridFile.Sheets(content, maxUnpackedBytes, PopulationWords.IsHeading))
        {
            if (sheetName is null ? !sheet.IsHidden : sheetName.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase))
                new PopulationSheet(sheet, fileName, figures).Read();
        }

        if (figures.Count == before)
            throw Refusal.OfContent(
                $"No deaths or exposures were found in {(sheetName is null ? "it" : $"a sheet named {Text.Quoted(sheetName)}")}. "
                    + "It needs a header such as year, age, deaths, exposure; or ages down and years across."
            );
    }

    /// <summary>A refusal is of <c>content</c>, or of <c>select.sex</c>, <c>select.ages</c> or <c>select.years</c>.</summary>
    public MortalityFitRequest ToRequest(PopulationChoice choice)
    {
        Sex? sex = ChooseSex(choice.Sex);
        Figures deaths = Find(PopulationCount.Deaths, sex) ?? throw Lacks("deaths");
        Figures exposures = Find(PopulationCount.CentralExposure, sex)
            ?? Central(Find(PopulationCount.InitialExposure, sex) ?? throw Lacks("exposures"), deaths);

        WholeRange years = Within(Span(deaths.Keys.Select(cell => cell.Year)), choice.Years, "years");
        WholeRange allAges = Span(deaths.Keys.Select(cell => cell.Age));
        WholeRange ages = Within(allAges, choice.Ages, "ages");
        if (choice.Ages is null)
            ages = WithoutThinAges(ages, years, deaths, exposures);
        else if (ages.Last >= figures.OpenAge)
            throw Refusal.OfSelect("ages", $"Age {figures.OpenAge} stands for all higher ages too, so end before it.");

        return new MortalityFitRequest
        {
            FirstAge = ages.First,
            FirstYear = years.First,
            Deaths = { ages.Values.Select(age => Row(deaths, "deaths", age, years)) },
            Exposures = { ages.Values.Select(age => Row(exposures, "exposure", age, years)) },
        };
    }

    private static WholeRange Span(IEnumerable<int> values) => new(values.Min(), values.Max());

    private static BadRequestException Lacks(string count) =>
        Refusal.OfContent($"There are no {count}. A fit needs both deaths and exposures, in one file or in two.");

    private static WholeRange Within(WholeRange held, WholeRange? wanted, string name) =>
        wanted is { } range && (range.First < held.First || range.Last > held.Last)
            ? throw Refusal.OfSelect(name, $"The {name} that are given run only from {held}.")
            : wanted ?? held;

    private static YearlyValues Row(Figures series, string name, int age, WholeRange years)
    {
        double In(int year) =>
            series.GetValueOrDefault((age, year))
            ?? throw Refusal.OfContent(
                $"There is no figure for the {name} at age {age} in {year}. A fit needs single years of age and of time, with no gaps; --ages and --years choose a part."
            );

        return new YearlyValues { Values = { years.Values.Select(In) } };
    }

    private static string NameOf(Sex? sex) =>
        sex switch
        {
            Sex.Male => "male",
            Sex.Female => "female",
            _ => "total",
        };

    private Dictionary<(int Age, int Year), double?> Central(Figures initial, Figures deaths)
    {
        warnings.Add("The exposures are initial ones, so half the deaths were taken off to make them central.");
        return initial.ToDictionary(cell => cell.Key, cell => cell.Value - deaths.GetValueOrDefault(cell.Key) / 2);
    }

    private Sex? ChooseSex(Sex? wanted)
    {
        Sex?[] held = [.. figures.Series.Select(series => series.Sex).OfType<Sex>().Distinct().Cast<Sex?>()];
        if (wanted is null ? held.Length <= 1 : held.Contains(wanted))
            return wanted ?? held.FirstOrDefault();

        throw Refusal.OfSelect(
            "sex",
            held.Length == 0
                ? "The figures are not by sex, so leave this out."
                : $"Say which to fit; it must be one of: {string.Join(", ", held.Select(NameOf))}."
        );
    }

    /// <summary>Figures of no stated sex go with the other count only if that is of one sex alone.</summary>
    private Figures? Find(PopulationCount count, Sex? sex)
    {
        if (figures.Series.Contains(new PopulationSeries(count, sex)))
            return figures[new PopulationSeries(count, sex)];
        bool isOfOneSex = figures.Series.All(series => series.Sex is null || series.Sex == sex);
        var unstated = new PopulationSeries(count, Sex: null);
        return isOfOneSex && figures.Series.Contains(unstated) ? figures[unstated] : null;
    }

    private WholeRange WithoutThinAges(WholeRange ages, WholeRange years, Figures deaths, Figures exposures)
    {
        bool HasUse(int age, int year) =>
            deaths.GetValueOrDefault((age, year)) is { } died
            && exposures.GetValueOrDefault((age, year)) is > 0 and var exposure
            && died < 2 * exposure;

        bool IsThin(int age) =>
            age > OldestAge
            || age >= figures.OpenAge
            || (age >= FirstThinAge && age > ages.First && !years.Values.All(year => HasUse(age, year)));

        int last = ages.Values.TakeWhile(age => !IsThin(age)).LastOrDefault(ages.First - 1);
        if (last < ages.Last)
            warnings.Add(
                $"Ages from {last + 1} on are left out: that age is an open group, or has a year with too few lives to give a rate. --ages chooses others."
            );
        return ages with { Last = last };
    }
}
