using static PricingGrid.SystemTests.LimitRequests;

namespace PricingGrid.SystemTests;

/// <summary>The limits of rate sheets and saved bases, which docs/bases.md and their protos state.</summary>
internal static class SheetAndBasisLimits
{
    public static Dictionary<string, Limit> All { get; } =
        new()
        {
            ["cells of a rate sheet"] = new("jobs", 10_000, 10_001, "10,000 cells", x =>
                Sheet(
                    $""" "ages": [{Repeat(x, i => $"{50 + i / 250.0}")}], "lives": ["SHEET_LIVES_MALE"], "products": ["life"] """
                )
            ),
            ["cells of a rate sheet, by its lives and products"] = new("jobs", 666, 667, "10,000 cells", x =>
                Sheet($"\"ages\": [{Repeat(x, i => $"{50 + i / 25.0}")}]")
            ),
            ["length of a sheet's title"] = new("jobs", 200, 201, "title", x => Sheet($"\"title\": \"{Letters(x)}\"")),
            ["notes of a sheet"] = new("jobs", 20, 21, "notes", x => Sheet(Lines("notes", count: x))),
            ["length of a note"] = new("jobs", 1000, 1001, "notes", x => Sheet(Lines("notes", length: x))),
            ["sources of a sheet"] = new("jobs", 100, 101, "sources", x => Sheet(Lines("sources", count: x))),
            ["length of a source"] = new("jobs", 1000, 1001, "sources", x => Sheet(Lines("sources", length: x))),
            ["length of a basis's name"] = new("bases", 100, 101, "1 to 100", x =>
                Saving(Letters(x), Books.PaperBasis)
            ),
            ["bytes of a saved basis"] = new("bases", 256 << 10, (256 << 10) + 1, "256 KiB", x =>
                Saving("large", BasisOfSize((int)x).ToString())
            ),
        };

    private static string Sheet(string fields) =>
        $$"""{ "rateSheet": { "basis": {{Books.PaperBasis}}, {{fields}} } }""";

    private static string Lines(string field, double count = 1, double length = 1) =>
        $"\"{field}\": [{Repeat(count, _ => $"\"{Letters(length)}\"")}]";

    private static string Saving(string name, string basis) => $$"""{ "name": "{{name}}", "basis": {{basis}} }""";

    /// <summary>Classes with three tables each come close to the size, and the lengths of their names make up the rest.</summary>
    private static Basis BasisOfSize(int bytes)
    {
        const int Classes = 100;
        var table = Message<Mortality>(
            $$"""{ "table": { "rates": { "firstAge": 20, "q": [{{Repeat(104, _ => "0.1")}}, 1] } } }"""
        );
        var tables = new MortalityClass
        {
            Mortality = table,
            MaleMortality = table,
            FemaleMortality = table,
        };
        Basis WithPadding(int letters)
        {
            var basis = Message<Basis>(Books.PaperBasis);
            for (int i = 0; i < Classes; i++)
                basis.MortalityClasses[$"{i}{Letters((letters + i) / Classes)}"] = tables;
            return basis;
        }

        Basis padded = WithPadding(bytes - WithPadding(0).CalculateSize());
        Assert.Equal(bytes, padded.CalculateSize());
        return padded;
    }
}
