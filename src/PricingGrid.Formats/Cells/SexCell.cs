using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Finds the sex that a cell, a header or a title names.</summary>
internal static partial class SexCell
{
    /// <summary>Null where the text names neither sex, and <see cref="Sex.Unspecified"/> where it names both.</summary>
    public static Sex? Read(string text) =>
        (Male().IsMatch(text), Female().IsMatch(text)) switch
        {
            (true, true) => Sex.Unspecified,
            (true, false) => Sex.Male,
            (false, true) => Sex.Female,
            _ => null,
        };

    [GeneratedRegex(
        @"^([ql]x?[_ ]?)?m$|(?<!\p{L})(males?|m[ae]n|männlich|männer|hommes?|masculino?|hombres?|homens|maschi|mannen|män)(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Male();

    [GeneratedRegex(
        @"^([ql]x?[_ ]?)?[fw]$|(?<!\p{L})(females?|wom[ae]n|weiblich|frauen|femmes?|féminin|femenino|mujer(es)?|mulheres|femmine|vrouwen|kvinn[oe]r)(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Female();
}
