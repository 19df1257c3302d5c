using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What a column of a life table holds, best first as a source of death rates.</summary>
internal enum Quantity
{
    DeathRate,
    SurvivalRate,
    Survivors,
    Unstated,
    Other,
}

/// <summary>Reads a column's quantity from its headers: actuarial symbols first, then words in several languages.</summary>
internal static partial class Quantities
{
    public static Quantity Of(Headers headers, int column, bool hasPersonYears)
    {
        var over = headers.Over(column).ToList();
        if (over.Exists(Uncertainty().IsMatch))
            return Quantity.Other;
        return over.Select(header => BySymbol(header, hasPersonYears) ?? ByWords(header))
            .FirstOrDefault(quantity => quantity is not null)
            ?? Quantity.Unstated;
    }

    /// <summary>Whether Lx means years lived, as it does beside lx or Tx. Alone it is lx with a capital.</summary>
    public static bool HasPersonYears(Block block) =>
        block.FigureColumns.SelectMany(block.Headers.Over).Any(header => SymbolIn(header) is "l" or "T");

    private static string SymbolIn(string header) => Symbol().Match(header).Groups["letter"].Value;

    private static Quantity? BySymbol(string header, bool hasPersonYears) =>
        SymbolIn(header) switch
        {
            "" => null,
            "q" or "Q" => Quantity.DeathRate,
            "p" => Quantity.SurvivalRate,
            "L" when hasPersonYears => Quantity.Other,
            "l" or "L" or "S" => Quantity.Survivors,
            _ => Quantity.Other,
        };

    private static Quantity? ByWords(string header) =>
        OtherWords().IsMatch(header) ? Quantity.Other
        : DeathWords().IsMatch(header) ? Quantity.DeathRate
        : SurvivalWords().IsMatch(header) ? Quantity.SurvivalRate
        : SurvivorWords().IsMatch(header) ? Quantity.Survivors
        : CountWords().IsMatch(header) ? Quantity.Other
        : null;

    // qx, q(x), q_x, nqx, 1000qx, qy or a bare q, alone or among words; but not the "ex" of "ex ante" or the "by" of "by age".
    [GeneratedRegex(
        @"(?<!\p{L})n?(?<letter>[qQpPlLSdDmMeEaATNCμµ])(\s?\([xX](,\s?\w)?\)|_?[xXₓ](?!\p{L}|\s\p{Ll}{4})|(?<=[qlQ])(_?y|x[mf])(?!\p{L}))|^[0-9,.*\s]*(?<letter>[qQlp])(?![\p{L}0-9.])|^(?<letter>[ed])$"
    )]
    private static partial Regex Symbol();

    [GeneratedRegex(
        @"margin of error|m\.e\.|standard (error|deviation)|confidence|(lower|upper) (bound|limit|ci)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Uncertainty();

    [GeneratedRegex(
        @"^(life )?expecta|erwartung|espérance|esperanza|central|force of|hazard|^mu\b|years lived|person.years|exposure|lapse|withdrawal|incidence",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherWords();

    [GeneratedRegex(
        @"(death|mortality)[\s_]*(rate|prob)|(probability|rate|chance) of (dying|death|mortality)|^mortality$|probdeath|sterbewahrsch|quotient|probabilité de décès|probabilidad de (muerte|morir)|riesgo de muerte|probabilità di morte|sterftekans|dödsrisk|死亡率",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DeathWords();

    [GeneratedRegex(@"probability of surviv|survival prob|überlebenswahrsch", RegexOptions.IgnoreCase)]
    private static partial Regex SurvivalWords();

    [GeneratedRegex(
        @"surviv(ors|ing|ants)|^(number (of )?)?(lives|living|alive)|überlebende|supervivientes|sopravviventi|levenden|生存数",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SurvivorWords();

    [GeneratedRegex(@"^((number( of)? )?(deaths|dying)|gestorbene|décès|population)$", RegexOptions.IgnoreCase)]
    private static partial Regex CountWords();
}
