using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Tells mortality tables and improvement scales from the other tables that actuaries keep by age.</summary>
internal static partial class Subject
{
    /// <summary>Refuses a table that is neither.</summary>
    /// <param name="contentType">The Society of Actuaries', or empty.</param>
    /// <param name="title">The table's name.</param>
    /// <param name="isVouchedFor">Whether the caller has said what the figures are, which outweighs a title but not a content type.</param>
    public static void RefuseOther(string contentType, string title, bool isVouchedFor)
    {
        if (NamesScale(contentType.Length > 0 ? contentType : title))
        {
            if (Trend().IsMatch(title))
                throw Refusal.OfContent(
                    $"{Text.Quoted(title)} holds the trend of an exponential formula, not yearly rates of improvement."
                );
            return;
        }
        if (contentType.Length > 0 && !Mortality().IsMatch(contentType))
            throw Refusal.OfContent(
                $"The table's content type is {Text.Quoted(contentType)}, which is neither mortality from all causes nor an improvement scale."
            );
        // The repository files a few such tables under mortality.
        if (!isVouchedFor && Other().Match(title) is { Success: true } other)
            throw Refusal.OfContent(
                $"The title {Text.Quoted(title)} says that this is a table of {other.Value.ToLowerInvariant()}, not of death rates or yearly improvement. If it is wrong, say what the figures are with select.kind."
            );
    }

    public static bool NamesScale(string text) => Scale().IsMatch(text);

    [GeneratedRegex(
        @"(?<!(with|without|no|before|after) (mortality )?)improvement|projection scale|^(scale (mp|aa|bb|g2?)|o?mp-?20[0-9]{2})\b",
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
