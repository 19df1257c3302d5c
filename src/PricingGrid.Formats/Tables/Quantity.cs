using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a column of a life table holds.</summary>
internal enum Quantity
{
    /// <summary>q, the chance of dying within the year.</summary>
    DeathRate,

    /// <summary>p = 1 − q.</summary>
    SurvivalRate,

    /// <summary>l, the number alive at each age.</summary>
    Survivors,

    /// <summary>m, deaths for each year lived.</summary>
    CentralRate,

    /// <summary>μ, the force of mortality.</summary>
    Force,

    /// <summary>The fraction by which q falls in a calendar year.</summary>
    Improvement,

    Unstated,

    /// <summary>Something that gives no death rates, such as an expectation of life.</summary>
    Other,
}

/// <summary>Reads a column's quantity from its headers: actuarial symbols first, then words in several languages.</summary>
internal static partial class Quantities
{
    /// <param name="headers">Nearest first.</param>
    /// <param name="hasPersonYears">See <see cref="HasPersonYears"/>.</param>
    public static Quantity Of(IReadOnlyList<string> headers, bool hasPersonYears)
    {
        if (headers.Any(Uncertainty().IsMatch))
            return Quantity.Other;
        Quantity? named = headers
            .Select(header => BySymbol(header, hasPersonYears) ?? ByWords(header))
            .FirstOrDefault(quantity => quantity is not null);
        return named != Quantity.Other && headers.Any(Subject.NamesScale)
            ? Quantity.Improvement
            : named ?? Quantity.Unstated;
    }

    /// <summary>Whether Lx means years lived, as it does beside lx or Tx. Alone it is lx with a capital.</summary>
    public static bool HasPersonYears(Block block) =>
        block.FigureColumns.SelectMany(block.Headers.Over).Any(header => SymbolIn(header) is "l" or "T");

    public static bool NamesDeaths(string header) => SymbolIn(header) == "d" || DeathCountWords().IsMatch(header);

    public static bool NamesOtherExits(string header) => OtherExitWords().IsMatch(header);

    /// <summary>Whether a title or a file's name speaks of m or μ. The Human Mortality Database calls m "Death rates (period 1x1)".</summary>
    public static bool HintsAtCentralRates(string text) => CentralHint().IsMatch(text);

    private static string SymbolIn(string header) => Symbol().Match(header).Groups["letter"].Value;

    private static Quantity? BySymbol(string header, bool hasPersonYears) =>
        SymbolIn(header) switch
        {
            "" => null,
            "q" or "Q" => Quantity.DeathRate,
            "p" => Quantity.SurvivalRate,
            "L" when hasPersonYears => Quantity.Other,
            "l" or "L" or "S" => Quantity.Survivors,
            "m" => Quantity.CentralRate,
            // Beside survivors, Mx is a commutation function.
            "M" when !hasPersonYears => Quantity.CentralRate,
            "μ" or "µ" => Quantity.Force,
            _ => Quantity.Other,
        };

    private static Quantity? ByWords(string header)
    {
        if (OtherWords().IsMatch(header))
            return Quantity.Other;
        if (CentralWords().IsMatch(header))
            return Quantity.CentralRate;
        if (ForceWords().IsMatch(header))
            return Quantity.Force;
        if (DeathWords().IsMatch(header))
            return Quantity.DeathRate;
        if (SurvivalWords().IsMatch(header))
            return Quantity.SurvivalRate;
        if (SurvivorWords().IsMatch(header))
            return Quantity.Survivors;
        return DeathCountWords().IsMatch(header) || CountWords().IsMatch(header) ? Quantity.Other : null;
    }

    // qx, q(x), q_x, q[x], nqx, 1000qx, qy or a bare q, alone or among words; but not the "ex" of "ex ante" or the "by" of "by age".
    [GeneratedRegex(
        @"(?<!\p{L})n?(?<letter>[qQpPlLSdDmMeEaATNCμµ])(\s?\([xX](,\s?\w)?\)|_?\(?\[x|_?[xXₓ](?!\p{L}|\s\p{Ll}{4})|(?<=[qlQ])(_?y|x[mfhMFH])(?!\p{L}))|^[0-9,.*\s]*(?<letter>[qQlpμµ])(?![\p{L}0-9.])|^(?<letter>[ed])$"
    )]
    private static partial Regex Symbol();

    [GeneratedRegex(
        @"margin of error|m\.e\.|standard (error|deviation)|confidence|(lower|upper) (bound|limit|ci)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Uncertainty();

    [GeneratedRegex(
        @"^(life[\s_]?)?expecta|^life_?exp|erwartung|espérance|esperan[zç]a|speranza|verwachting|years lived|person.years|exposure|lapse|withdrawal|incidence|기대여명|平均余命",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherWords();

    [GeneratedRegex("central", RegexOptions.IgnoreCase)]
    private static partial Regex CentralWords();

    [GeneratedRegex(@"force[\s_]of|hazard|^mu(_?\(?x\)?)?(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex ForceWords();

    [GeneratedRegex(
        @"(death|mortality)[\s_]*(rate|prob)|(probability|rate|chance) of (dying|death|mortality)|^mortality$|probdeath|sterbewahrsch|quotient|probabilité de décès|probabilidad de (muerte|morir)|probabilidades? de morte|riesgo de muerte|probabilità di morte|sterftekans|dödsrisk|dødssandsynlighed|死亡率|死亡概率|死亡機率|사망확률",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DeathWords();

    [GeneratedRegex(@"probability of surviv|survival prob|überlebenswahrsch", RegexOptions.IgnoreCase)]
    private static partial Regex SurvivalWords();

    [GeneratedRegex(
        @"surviv(ors|ing|ants)|^(number\s?(of\s?)?)?(lives|living|alive)|überlebende|supervivientes|sobreviventes|sopravviventi|levenden|生存数|생존자",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SurvivorWords();

    [GeneratedRegex(@"^((number( of)? )?(deaths|dying)|gestorbene|décès|defunciones)$", RegexOptions.IgnoreCase)]
    private static partial Regex DeathCountWords();

    [GeneratedRegex(@"^(population|duration|policy[\s_]?year|x\s?\+\s?[0-9t]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex CountWords();

    [GeneratedRegex(@"withdraw|lapse|retirements?$|disab(ility|lement)|surrender|^[wri]_?x$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherExitWords();

    [GeneratedRegex(
        @"central (death |mortality )?rate|forces? of mortality|death rates \((period|cohort) [0-9]|(?<!\p{L})c?mx(?![\p{L},])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CentralHint();
}
