using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Tells mortality tables and improvement scales from the other tables that actuaries keep by age.</summary>
internal static partial class Subject
{
    /// <summary>True for a scale, false for mortality; anything else is refused. The content type is the Society of Actuaries', or empty.</summary>
    public static bool IsScale(string contentType, string title)
    {
        if (NamesScale(contentType.Length > 0 ? contentType : title))
        {
            return Trend().IsMatch(title)
                ? throw Refusal.OfContent(
                    $"{Text.Quoted(title)} holds the trend of an exponential formula, not yearly rates of improvement."
                )
                : true;
        }
        if (contentType.Length > 0 && !Mortality().IsMatch(contentType))
            throw Refusal.OfContent(
                $"The table's content type is {Text.Quoted(contentType)}, which is neither mortality from all causes nor an improvement scale."
            );
        // The repository files a few such tables under mortality.
        if (Other().Match(title) is { Success: true } other)
            throw Refusal.OfContent(
                $"The title {Text.Quoted(title)} says that this is a table of {other.Value.ToLowerInvariant()}, not of death rates or yearly improvement."
            );
        return false;
    }

    public static bool NamesScale(string text) => Scale().IsMatch(text);

    [GeneratedRegex(
        @"(?<!(with|without|no|before|after) (mortality )?)improvement|projection scale|^scale (mp|aa|bb|g2?)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Scale();

    [GeneratedRegex(@"mortality|\bcso\b|life table|group life", RegexOptions.IgnoreCase)]
    private static partial Regex Mortality();

    [GeneratedRegex(
        @"\b(lapses?|persistency|remarriage|withdrawals?|incidence|(?<=(selection|factoring out) )factors)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Other();

    [GeneratedRegex(@"\blamb?da\b", RegexOptions.IgnoreCase)]
    private static partial Regex Trend();
}
