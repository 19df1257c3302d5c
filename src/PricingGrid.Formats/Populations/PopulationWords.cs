using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a population's file counts.</summary>
internal enum PopulationCount
{
    Deaths,

    /// <summary>The years lived.</summary>
    CentralExposure,

    /// <summary>The lives at the start of the year.</summary>
    InitialExposure,
}

/// <summary>Understands the headings and titles of a population's deaths and exposures.</summary>
internal static partial class PopulationWords
{
    public static bool IsAge(string heading) => AgeHeading().IsMatch(PlainWords.Joined(heading));

    public static bool IsYear(string heading) => YearHeading().IsMatch(PlainWords.Joined(heading));

    public static bool IsSex(string heading) =>
        PlainWords.Joined(heading) is "sex" or "gender" or "sexe" or "geschlecht" or "sexo";

    /// <summary>Whether a cell can only be a heading. The word deaths may also be in a title.</summary>
    public static bool IsHeading(string heading) => IsAge(heading) || IsYear(heading);

    /// <summary>The sex that a heading or a cell names; <see cref="Sex.Unspecified"/> for both together.</summary>
    public static Sex? SexIn(string text) =>
        PlainWords.Joined(text) is "total" or "both" or "bothsexes" or "all" or "persons" or "t"
            ? Sex.Unspecified
            : SexCell.Read(text);

    /// <summary>Null if the text names no count, or both, or a rate.</summary>
    public static PopulationCount? CountIn(string text)
    {
        string words = PlainWords.Lower(text);
        if (Rate().IsMatch(words))
            return null;
        return (Deaths().IsMatch(words), Exposure().IsMatch(words)) switch
        {
            (true, false) => PopulationCount.Deaths,
            (false, true) when words.Contains("initial") => PopulationCount.InitialExposure,
            (false, true) => PopulationCount.CentralExposure,
            _ => null,
        };
    }

    /// <summary>Whether a title says that the figures are rates, or a count of people on one day.</summary>
    public static bool NamesOtherFigures(string title) =>
        Rate().IsMatch(PlainWords.Lower(title))
        || title.Contains("population size", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a title is that of the Human Mortality Database's figures by year of birth.</summary>
    public static bool IsByCohort(string title) => title.Contains("(cohort", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether an age stands for all higher ones too, as 110+ does.</summary>
    public static bool IsOpenAge(string cell) => OpenAge().IsMatch(cell);

    [GeneratedRegex("^(age|ages|attainedage|agelastbirthday|ageyears|x|alter|edad)$")]
    private static partial Regex AgeHeading();

    [GeneratedRegex("^(year|years|calendaryear|period|t|annee|jahr|ano)$")]
    private static partial Regex YearHeading();

    [GeneratedRegex("death|deces|sterbefalle|gestorbene|defunciones|^d(x|xt)?$")]
    private static partial Regex Deaths();

    [GeneratedRegex("expos|person.?years|years.?lived|^e(xt|c|xc)?$")]
    private static partial Regex Exposure();

    [GeneratedRegex(@"(?<![a-z])(rates?|per|expected|probabilit\w*)(?![a-z])|deathrate|expecteddeath")]
    private static partial Regex Rate();

    [GeneratedRegex(@"\+|>|≥|over|older|plus|mehr", RegexOptions.IgnoreCase)]
    private static partial Regex OpenAge();
}
