namespace PricingGrid.Formats;

/// <summary>Narrows a file's candidates to the one that is selected, or says what is left to choose.</summary>
internal static class Chooser
{
    /// <summary>A longer run of years or days is given by its ends.</summary>
    public const int MaxListed = 64;

    /// <summary>The chosen candidate, and a name that tells it from the others.</summary>
    public static (Candidate<T> Chosen, string Name) Choose<T>(IReadOnlyList<Candidate<T>> candidates, Reading reading)
    {
        Facet<T>[] facets =
        [
            new("sheet", "sheet", each => each.Sheet),
            new("sex", "sex", each => each.Sex),
            new("year", "year", each => each.Year),
            new("birthYear", "year of birth", each => each.BirthYear),
            new("date", "date", each => each.Date),
            new("part", "part", each => each.Part),
            new("column", "column", each => each.Column),
        ];
        // The date comes last, because the latest day with rates depends on the rest.
        IReadOnlyList<Candidate<T>> left = candidates;
        foreach (Facet<T> facet in facets.OrderBy(facet => facet.Field == "date"))
        {
            if (facet.Field == "date" && left.Any(each => !each.IsSecondary))
                left = [.. left.Where(each => !each.IsSecondary)];
            if (reading.Selected(facet.Field) is { } wanted)
                left = facet.Matching(left, wanted);
        }
        if (left.Count > 1)
            throw new BadRequestException([.. new OpenChoices<T>(reading).Among(left, facets)]);

        Candidate<T> chosen = left[0];
        IEnumerable<string> details = facets
            .Where(facet => reading.Has(facet.Field))
            .Select(facet => Describe(facet.Field, facet.Of(chosen)!))
            .Append(reading.Has("where") ? Refusal.Shorten(reading.Selected("where")!, 120) : "");
        string name = string.Join(", ", details.Prepend(chosen.Title).Where(text => text.Length > 0));
        return (chosen, SourceNotes.Printable(name));
    }

    /// <summary>Lists choices for a message.</summary>
    public static string List(IEnumerable<Choice?> choices)
    {
        List<string> names = [.. choices.OfType<Choice>().Select(choice => $"{choice}").Distinct()];
        if (names.Count <= MaxListed)
            return string.Join(", ", names);
        names.Sort(StringComparer.Ordinal);
        return $"{string.Join(", ", names[..3])}, … {string.Join(", ", names[^3..])} ({names.Count:N0} in all)";
    }

    private static string Describe(string field, Choice choice) =>
        field switch
        {
            "part" => choice.Note.Length > 0 ? $"part {choice.Name} ({choice.Note})" : $"part {choice.Name}",
            "sex" => choice.Name.Replace("SEX_", "").ToLowerInvariant(),
            "birthYear" => $"born {choice.Name}",
            _ => choice.Name,
        };
}
