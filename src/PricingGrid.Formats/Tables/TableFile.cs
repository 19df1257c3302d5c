namespace PricingGrid.Formats;

/// <summary>Reads a mortality table or an improvement scale from XTbML, delimited text or xlsx.</summary>
internal static class TableFile
{
    /// <summary>Fills everything but the id.</summary>
    /// <exception cref="BadRequestException">The file cannot be read, or the selection does not pick one table.</exception>
    public static Table Read(string fileName, ReadOnlyMemory<byte> content, Selection? select, long maxUnpackedBytes)
    {
        var reading = new Reading(fileName, select);
        var candidates = XmlFile.IsXml(content.Span)
            ? XtbmlTables.In(XmlFile.Parse(content.Span), reading)
            : GridTables.In(LoadedSheet.Load(content, reading, maxUnpackedBytes), reading);
        var (figures, name) = Chooser.Read(candidates, reading);

        var kind =
            figures.Scale is not null ? TableKind.ImprovementScale
            : figures.SelectRates.Count > 0 ? TableKind.Select
            : TableKind.Aggregate;
        if (reading.Selected<TableKind>("kind") is { } selected && selected != kind)
            throw Refusal.OfSelect("kind", $"The file holds a table of {Reading.Spell(kind)}. Leave the kind out.");
        var spans = AgeSpans(figures).ToList();
        return new Table
        {
            Name = name,
            Kind = kind,
            FirstAge = spans.Min(span => span.First),
            LastAge = spans.Max(span => span.First + span.Count - 1),
            Warnings = { reading.Warnings },
            Content = figures,
        };
    }

    private static IEnumerable<(int First, int Count)> AgeSpans(TableContent figures) =>
        figures.Scale is { } scale
            ? [(scale.FirstAge, scale.Ages.Count)]
            : figures
                .SelectRates.Select(row => (row.IssueAge, row.Q.Count))
                .Append((figures.Rates.FirstAge, figures.Rates.Q.Count));
}
