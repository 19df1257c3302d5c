namespace PricingGrid.Formats;

/// <summary>Narrows a file's candidates to the one that is selected, or says what is left to choose.</summary>
internal static class Chooser
{
    /// <summary>The chosen candidate's figures, and a name that tells it from the others.</summary>
    public static (T Value, string Name) Read<T>(IReadOnlyList<Candidate<T>> candidates, Reading reading)
    {
        (string Field, Func<Candidate<T>, Choice?> Of)[] facets =
        [
            ("sheet", each => each.Sheet),
            ("sex", each => each.Sex),
            ("year", each => each.Year),
            ("date", each => each.Date),
            ("part", each => each.Part),
            ("column", each => each.Column),
        ];
        var left = candidates;
        foreach (var (field, of) in facets)
        {
            if (reading.Selected(field) is { } wanted)
                left = Matching(left, field, of, wanted);
        }
        if (left.Any(each => !each.IsSecondary))
            left = [.. left.Where(each => !each.IsSecondary)];
        if (left.Count > 1)
            throw new BadRequestException([.. OpenChoices(left, facets)]);

        var chosen = left[0];
        var value = chosen.Read();
        reading.RefuseUnused();
        var details = facets
            .Where(facet => reading.Selected(facet.Field) is not null)
            .Select(facet => Describe(facet.Field, facet.Of(chosen)!));
        return (value, string.Join(", ", details.Prepend(chosen.Title).Where(text => text.Length > 0)));
    }

    /// <summary>Lists choices for a message. A long run of years or days is given by its ends.</summary>
    public static string List(IEnumerable<Choice?> choices)
    {
        var names = choices.OfType<Choice>().Select(choice => $"{choice}").Distinct().ToList();
        if (names.Count <= 64)
            return string.Join(", ", names);
        names.Sort(StringComparer.Ordinal);
        return $"{string.Join(", ", names[..3])}, … {string.Join(", ", names[^3..])} ({names.Count:N0} in all)";
    }

    private static List<Candidate<T>> Matching<T>(
        IReadOnlyList<Candidate<T>> candidates,
        string field,
        Func<Candidate<T>, Choice?> of,
        string wanted
    )
    {
        var offered = candidates.Where(each => of(each) is not null).ToList();
        if (offered.Count == 0)
            throw Refusal.OfSelect(field, $"The file offers no choice of {field}. Leave it out.");
        var folded = Reading.Fold(wanted);
        var matches = offered.FindAll(each => of(each)!.Name == wanted);
        if (matches.Count == 0 && folded.Length > 0 && !int.TryParse(wanted, out _))
            matches = offered.FindAll(each =>
                of(each)!.Aliases.Prepend(of(each)!.Name).Any(name => Reading.Fold(name) == folded)
            );
        if (matches.Count > 0)
            return matches;

        var before = offered
            .Select(each => of(each)!.Name)
            .Where(name => string.CompareOrdinal(name, wanted) < 0)
            .Max(StringComparer.Ordinal);
        var hint =
            field == "date" && before is not null && DateOnly.TryParseExact(wanted, "yyyy-MM-dd", out _)
                ? $" The last day before it is {before}."
                : "";
        throw Refusal.OfSelect(
            field,
            $"The file has no {field} {Text.Quoted(wanted)}.{hint} Choose one of: {List(offered.Select(of))}."
        );
    }

    // Each field is judged as if the earlier ones were settled, so none is asked for that another would decide.
    private static IEnumerable<Violation> OpenChoices<T>(
        IReadOnlyList<Candidate<T>> left,
        (string Field, Func<Candidate<T>, Choice?> Of)[] facets
    )
    {
        foreach (var (field, of) in facets)
        {
            if (left.Any(each => of(each) is null) || left.DistinctBy(each => of(each)!.Name).Count() == 1)
                continue;
            yield return new Violation(
                $"select.{field}",
                $"The file has more than one {field}. Choose one of: {List(left.Select(of))}."
            );
            var first = of(left[0])!.Name;
            left = [.. left.Where(each => of(each)!.Name == first)];
        }
        if (left.Count > 1)
            yield return new Violation(
                "content",
                "The file holds several sets of rates that its headers do not tell apart. Keep only one."
            );
    }

    private static string Describe(string field, Choice choice) =>
        field switch
        {
            "part" => $"part {choice}",
            "sex" => choice.Name.Replace("SEX_", "").ToLowerInvariant(),
            _ => choice.Name,
        };
}
