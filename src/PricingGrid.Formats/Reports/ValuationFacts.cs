using Google.Protobuf;

namespace PricingGrid.Formats;

/// <summary>What a valuation's report states about how it was made, beside what any job's results do.</summary>
internal static class ValuationFacts
{
    private const string Warnings = "Warnings";

    public static IEnumerable<FactSection> Sections(
        ValuationRequest request,
        ValuationResponse summary,
        Provenance provenance
    )
    {
        IEnumerable<BasisFact> ofJob = provenance
            .Sections.Where(each => each.Heading == Warnings)
            .SelectMany(each => each.Facts);
        FactSection[] others = [.. provenance.Sections.Where(each => each.Heading != Warnings)];

        // The last of the job's sections names the engine.
        FactSection[] sections =
        [
            .. others[..^1],
            new(
                "Scenarios",
                [
                    .. request
                        .Scenarios.Zip(summary.Total.Scenarios)
                        .Select((each, i) => Fact($"{i + 1}", $"{each.Second.Name}: {Describe(each.First, i)}")),
                ]
            ),
            new("Longevity", request.Longevity is { } longevity ? Describe(longevity) : []),
            new("Columns", [.. summary.Columns.Select((column, i) => Fact(GridRow.Letter(i), Describe(column)))]),
            new(Warnings, [.. ofJob.Union(summary.Warnings.Select(warning => Fact("Warning", warning)))]),
            others[^1],
        ];
        return sections.Where(section => section.Facts.Count > 0);
    }

    private static BasisFact Fact(string label, string text) => new() { Label = label, Text = text };

    private static BasisFact[] Describe(Longevity longevity)
    {
        const int DefaultPaths = 10_000;
        return
        [
            Fact("Model", longevity.Cbd is null ? "Lee-Carter" : "CBD"),
            Fact(
                "Paths",
                $"{(longevity.HasPaths ? longevity.Paths : DefaultPaths):N0}, from the seed {longevity.Seed}"
            ),
            Fact("As JSON", JsonFormatter.Default.Format(longevity)),
        ];
    }

    private static string Describe(BookColumn column)
    {
        string use =
            column.ReadAs.Length > 0 ? $"was read as {column.ReadAs}"
            : column.Field.Length > 0 ? "was replaced by the result"
            : "was not used";
        return $"{Text.Quoted(column.Heading)} {use}";
    }

    private static string Describe(ValuationScenario scenario, int index)
    {
        List<string> parts =
        [
            scenario.Basis is null ? "the basis" : $"the basis at valuation.scenarios[{index}].basis, above",
        ];
        if (scenario.HasRateShift)
            parts.Add($"{scenario.RateShift:+0.####%;-0.####%} on the zero force of interest at every term");
        if (scenario.HasMortalityMultiplier)
            parts.Add($"every life's mortality × {scenario.MortalityMultiplier}");
        return string.Join(", with ", parts);
    }
}
