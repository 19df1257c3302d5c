namespace PricingGrid.Formats;

/// <summary>A field of the selection that tells candidates apart.</summary>
/// <param name="Field">Its JSON name.</param>
/// <param name="Noun">Its name in a sentence.</param>
/// <param name="Of">A candidate's value for it, if it has one.</param>
internal sealed record Facet<T>(string Field, string Noun, Func<Candidate<T>, Choice?> Of)
{
    public IEnumerable<Choice?> ListedIn(IEnumerable<Candidate<T>> candidates) =>
        candidates.Where(each => !each.IsUnlisted).Select(Of);

    /// <summary>The candidates that a selected value picks. Its exact name comes first, and then its looser spellings.</summary>
    public List<Candidate<T>> Matching(IReadOnlyList<Candidate<T>> candidates, string wanted)
    {
        List<Candidate<T>> offered = [.. candidates.Where(each => Of(each) is not null)];
        if (offered.Count == 0)
            throw Refusal.OfSelect(Field, $"The file offers no choice of {Noun}. Leave it out.");
        if (Field == "date" && Reading.Fold(wanted) == "latest")
            wanted = ListedIn(offered).Select(choice => choice!.Name).Max(StringComparer.Ordinal) ?? wanted;

        foreach (Func<Choice, bool> picks in Spellings(wanted))
        {
            if (offered.FindAll(each => picks(Of(each)!)) is [_, ..] matches)
                return matches;
        }
        throw Refusal.OfSelect(
            Field,
            $"The file has no {Noun} {Text.Quoted(wanted)}.{DayBefore(offered, wanted)} Choose one of: {Chooser.List(ListedIn(offered))}."
        );
    }

    private static IEnumerable<Func<Choice, bool>> Spellings(string wanted)
    {
        yield return choice => choice.Name == wanted || $"{choice}" == wanted;
        yield return choice => choice.Aliases.Contains(wanted);
        // Any header of a column, then its letter in brackets.
        if (wanted.Trim('"') is [.., ')'] bracketed && bracketed.LastIndexOf('(') is > 0 and var open)
            yield return choice => choice.Letter == bracketed[(open + 1)..^1] && IsLike(choice, bracketed[..open]);
        yield return choice => choice.Letter == wanted || (!int.TryParse(wanted, out _) && IsLike(choice, wanted));
    }

    private static bool IsLike(Choice choice, string wanted) =>
        Reading.Fold(wanted) is { Length: > 0 } folded
        && choice.Aliases.Prepend(choice.Name).Any(name => Reading.Fold(name) == folded);

    private string DayBefore(List<Candidate<T>> offered, string wanted)
    {
        if (Field != "date" || IsoDate.Read(wanted) is null)
            return "";
        string? before = ListedIn(offered)
            .Select(choice => choice!.Name)
            .Where(name => string.CompareOrdinal(name, wanted) < 0)
            .Max(StringComparer.Ordinal);
        return before is null ? "" : $" The last day before it is {before}.";
    }
}
