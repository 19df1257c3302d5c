using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>States what a job of any kind assumed, and which engine ran it.</summary>
/// <param name="catalog">Finds the names of tables and curves.</param>
internal sealed class JobProvenance(Catalog catalog)
{
    /// <param name="job">The job, once its rows are done.</param>
    /// <param name="request">As it is stored, with its bases written out.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task<Provenance> DescribeAsync(Job job, SubmitJobRequest request, CancellationToken cancellation)
    {
        // A reserve basis is stated with the basis that holds it.
        FoundBasis[] bases = [.. BasisFinder.Within(request, Field.Root()).Where(found => found.Holder is not Profit)];
        List<FactSection> sections = [];
        foreach (FoundBasis found in bases)
        {
            List<BasisFact> facts = await new BasisStatement(catalog).DescribeAsync(found.Basis, cancellation);
            if (request.Sweep is { } sweep)
                facts.Add(
                    Fact(
                        "Swept",
                        $"{string.Join(", ", sweep.Axes.Select(axis => Text.ColumnName(axis.Parameter)))}: each row has its own"
                    )
                );
            facts.Add(Fact("Hash", SavedBasisRules.IdOf(found.Basis)));
            sections.Add(new FactSection(HeadingOf(found, isFirst: sections.Count == 0), facts));
        }

        string engine = string.Join(", ", job.EngineVersions);
        List<BasisFact> sources = [.. request.RateSheet?.Sources.Select(source => Fact("Published", source)) ?? []];
        sources.AddRange(await StoredItemsAsync([.. bases.Select(found => found.Basis)], cancellation));
        sections.Add(new FactSection("Sources", sources));
        sections.Add(new FactSection("Warnings", [.. job.Warnings.Select(warning => Fact("Warning", warning))]));
        sections.Add(
            new FactSection(
                "Calculation",
                [
                    Fact("Engine", $"PricingGrid {engine}"),
                    Fact("Job", job.Id),
                    Fact("Submitted", $"{job.CreateTime.ToDateTime():yyyy-MM-dd HH:mm} UTC"),
                ]
            )
        );

        string basisJson = JsonFormatter.Default.Format(bases.FirstOrDefault().Basis ?? new Basis());
        return new Provenance(engine, basisJson, [.. sections.Where(section => section.Facts.Count > 0)]);
    }

    private static BasisFact Fact(string label, string text) => new() { Label = label, Text = text };

    private static string HeadingOf(FoundBasis found, bool isFirst)
    {
        if (isFirst)
            return "Basis";
        return found.Holder is RateSheet ? "Previous basis" : $"Basis at {found.At.Path}";
    }

    private async Task<List<BasisFact>> StoredItemsAsync(Basis[] bases, CancellationToken cancellation)
    {
        List<BasisFact> items = [];
        foreach (string id in bases.SelectMany(BasisParts.TableIds).Distinct())
            items.Add(Fact("Table", $"{(await catalog.FindTableAsync(id, cancellation))?.Name} ({id})"));
        foreach (string id in bases.SelectMany(BasisParts.NamedCurves).Select(interest => interest.CurveId).Distinct())
            items.Add(Fact("Curve", $"{(await catalog.FindCurveAsync(id, cancellation))?.Name} ({id})"));
        return items;
    }
}
