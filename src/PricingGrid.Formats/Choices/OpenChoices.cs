namespace PricingGrid.Formats;

/// <summary>Words the questions that a selection leaves open. Each answer is tried first, so that a choice that is offered works.</summary>
internal sealed class OpenChoices<T>(Reading reading)
{
    // Trying one candidate may cost a pass over the file, so a large file gets fewer tries. What is not tried is offered.
    private const long MaxCellsTried = 20_000_000;
    private const int MaxTries = 400;

    private readonly Dictionary<Candidate<T>, BadRequestException?> faults = new(ReferenceEqualityComparer.Instance);
    private long triesLeft = Math.Min(MaxTries, MaxCellsTried / (1 + reading.CellCount));

    /// <summary>Each field is judged as if the earlier ones were settled, so none is asked for that another would decide.</summary>
    public IEnumerable<Violation> Among(IReadOnlyList<Candidate<T>> left, IEnumerable<Facet<T>> facets)
    {
        // With nothing to offer, the cause is of more use than a question.
        if (!left.Any(Works))
            throw faults[left[0]]!;

        bool hasAsked = false;
        foreach (Facet<T> facet in facets)
        {
            if (left.Any(each => facet.Of(each) is null))
                continue;
            List<IGrouping<string, Candidate<T>>> answers = [.. left.GroupBy(each => facet.Of(each)!.Name)];
            if (answers.Count == 1)
                continue;
            List<IGrouping<string, Candidate<T>>> working =
                answers.Count > Chooser.MaxListed
                    ? answers.FindAll(answer => answer.Any(each => !each.IsUnlisted))
                    : answers.FindAll(answer => answer.Any(each => !each.IsUnlisted && Works(each)));
            if (working.Count == 0)
                working = answers;

            yield return Ask(facet, working, answers.Except(working).Select(answer => answer.First()));
            hasAsked = true;
            left = [.. working[0]];
        }
        if (!hasAsked)
            yield return new Violation(
                "select.range",
                "The file holds several sets of rates that its headers do not tell apart. Give the cells of one, as A4:E125."
            );
    }

    private Violation Ask(
        Facet<T> facet,
        List<IGrouping<string, Candidate<T>>> working,
        IEnumerable<Candidate<T>> leftOut
    )
    {
        List<string> sentences = [$"The file has more than one {facet.Noun}."];
        if (leftOut.FirstOrDefault(each => faults.GetValueOrDefault(each) is not null) is { } broken)
            sentences.Add(
                $"The {facet.Noun} {Text.Quoted(facet.Of(broken)!.Name)} cannot be read: {faults[broken]!.Violations[0].Description}"
            );
        if (working[0].First().Hints?.GetValueOrDefault(facet.Field) is { } hint)
            sentences.Add(hint);
        sentences.Add($"Choose one of: {Chooser.List(working.Select(answer => facet.Of(answer.First())))}.");
        return new Violation($"select.{facet.Field}", string.Join(' ', sentences));
    }

    // A candidate that asks a further question works, since that question has an answer.
    private bool Works(Candidate<T> candidate)
    {
        if (!faults.TryGetValue(candidate, out BadRequestException? fault) && triesLeft-- > 0)
        {
            BadRequestException? refusal = reading.Try(candidate.Read).Refusal;
            fault = faults[candidate] = refusal?.Violations[0].Field == "content" ? refusal : null;
        }
        return fault is null;
    }
}
