namespace PricingGrid.Formats;

/// <summary>Reads a mortality table or an improvement scale from XTbML, delimited text or a workbook.</summary>
internal static class TableFile
{
    private static readonly int[] SampleAges = [40, 65, 80];

    /// <summary>Fills everything but the id.</summary>
    /// <exception cref="BadRequestException">The file cannot be read, or the selection does not pick one table.</exception>
    public static Table Read(string fileName, ReadOnlyMemory<byte> content, Selection? select, long maxUnpackedBytes)
    {
        var reading = new Reading(fileName, select);
        StatedKind stated = StatedKind.Of(reading);
        List<Candidate<TableContent>> candidates = XmlFile.IsXml(content.Span)
            ? XtbmlTables.In(XmlFile.Parse(content.Span), reading)
            : new GridTables(reading).In(content, maxUnpackedBytes);
        (Candidate<TableContent> chosen, string name) = Chooser.Choose(candidates, reading);
        TableContent figures = chosen.Read();
        reading.RefuseUnused();

        TableKind kind = KindOf(figures);
        if (stated.Shape is { } selected && selected != kind)
            throw Refusal.OfSelect("kind", $"The file holds a table of {Reading.Spell(kind)}. Leave the kind out.");
        CompareSexes(chosen, figures, candidates, reading);
        List<(int First, int Count)> spans = [.. AgeSpans(figures)];
        return new Table
        {
            Name = name,
            Kind = kind,
            FirstAge = spans.Min(span => span.First),
            LastAge = spans.Max(span => span.First + span.Count - 1),
            Warnings = { reading.Warnings },
            Content = figures,
            Source = reading.Source.ToMessage(Samples(figures)),
        };
    }

    private static TableKind KindOf(TableContent figures) =>
        figures switch
        {
            { Scale: not null } => TableKind.ImprovementScale,
            { ByYear: not null } => TableKind.ByYear,
            { ByBirthYear: not null } => TableKind.ByBirthYear,
            { SelectRates.Count: > 0 } => TableKind.Select,
            _ => TableKind.Aggregate,
        };

    // The other sex's table is the one in the same place among those of its sex, on the same sheet and for the same year.
    private static void CompareSexes(
        Candidate<TableContent> chosen,
        TableContent figures,
        List<Candidate<TableContent>> candidates,
        Reading reading
    )
    {
        List<Candidate<TableContent>> Of(Sex sex) =>
            candidates.FindAll(each =>
                each.Sex?.Name == Reading.Spell(sex)
                && (each.Sheet?.Name, each.Year?.Name, each.BirthYear?.Name, each.IsSecondary)
                    == (chosen.Sheet?.Name, chosen.Year?.Name, chosen.BirthYear?.Name, false)
            );
        bool isMale = chosen.Sex?.Name == Reading.Spell(Sex.Male);
        List<Candidate<TableContent>> own = Of(isMale ? Sex.Male : Sex.Female);
        List<Candidate<TableContent>> others = Of(isMale ? Sex.Female : Sex.Male);
        int place = own.IndexOf(chosen);
        if (figures.Rates is null || place < 0 || own.Count != others.Count)
            return;
        if (reading.Try(others[place].Read).Result?.Rates is { } other)
            TableChecks.CheckSexes(
                isMale ? figures.Rates : other,
                isMale ? other : figures.Rates,
                chosen.Sex!.IsInferred,
                reading
            );
    }

    private static IEnumerable<(int First, int Count)> AgeSpans(TableContent figures)
    {
        if (figures.Scale is { } scale)
            return [(scale.FirstAge, scale.Ages.Count)];
        if ((figures.ByYear ?? figures.ByBirthYear) is { } byYear)
            return byYear.Years.Select(rates => (rates.FirstAge, rates.Q.Count));
        return figures
            .SelectRates.Select(row => (row.IssueAge, row.Q.Count))
            .Append((figures.Rates.FirstAge, figures.Rates.Q.Count));
    }

    private static IEnumerable<string> Samples(TableContent figures)
    {
        if (figures.Scale is { } scale)
        {
            string year = scale.HasFirstYear ? $" in {scale.FirstYear + scale.Ages[0].Rates.Count - 1}" : "";
            return Samples(scale.FirstAge, [.. scale.Ages.Select(age => age.Rates[^1])], year);
        }
        if ((figures.ByYear ?? figures.ByBirthYear) is { Years: [.., var last] } table)
        {
            int year = table.FirstYear + table.Years.Count - 1;
            return Samples(last.FirstAge, [.. last.Q], figures.ByYear is null ? $", born {year}" : $" in {year}");
        }
        IEnumerable<string> ultimate = Samples(figures.Rates.FirstAge, [.. figures.Rates.Q], "");
        return figures.SelectRates.MinBy(row => Math.Abs(row.IssueAge - 65)) is { } select
            ? ultimate.Append($"issue age {select.IssueAge}, first year: {select.Q[0]:0.########}")
            : ultimate;
    }

    private static IEnumerable<string> Samples(int firstAge, double[] rates, string note) =>
        SampleAges
            .Select(age => Math.Clamp(age, firstAge, firstAge + rates.Length - 1))
            .Distinct()
            .Select(age => $"age {age}{note}: {rates[age - firstAge]:0.########}");
}
