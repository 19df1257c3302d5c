using static PricingGrid.SystemTests.LimitRequests;

namespace PricingGrid.SystemTests;

/// <summary>The limits that docs/valuation.md and docs/longevity.md state.</summary>
internal static class ValuationLimits
{
    public static Dictionary<string, Limit> All { get; } =
        new()
        {
            ["contracts of a valuation"] = InCall(10_000, 10_001, "10,000", x => Valuation(contracts: x)),
            ["contracts times scenarios"] = InCall(1000, 1001, "1,000,000", x => Valuation(Scenarios(1000), x)),
            ["scenarios"] = InCall(1000, 1001, "scenarios", x => Valuation(Scenarios(x))),
            ["length of a scenario's name"] = InCall(200, 201, "name", x =>
                Valuation($$""", "scenarios": [{ "name": "{{Letters(x)}}" }]""")
            ),
            ["key years"] = InCall(50, 51, "keyYears", x => Valuation(KeyYears(Repeat(x, i => $"{i}")))),
            ["first key year"] = InCall(0, -0.001, "keyYears", x => Valuation(KeyYears($"{x}"))),
            ["last key year"] = InCall(200, 200.001, "keyYears", x => Valuation(KeyYears($"{x}"))),
            ["groups by year"] = InCall(1000, 1001, "groups", x => Grouped(x, "ANNUAL")),
            ["groups by half-year"] = InCall(600, 601, "groups", x => Grouped(x, "SEMIANNUAL")),
            ["groups by quarter"] = InCall(300, 301, "groups", x => Grouped(x, "QUARTERLY")),
            ["groups by month"] = InCall(100, 101, "groups", x => Grouped(x, "MONTHLY")),
            ["groups of a job"] = new("jobs", 1000, 1001, "groups", x => AsJob(Grouped(x, "ANNUAL"))),
            ["length of a group's name"] = InCall(1000, 1001, "1,000 characters", x =>
                Valuation(group: _ => Letters(x))
            ),
            ["warnings of a book"] = InCall(100, 101, "warnings", x =>
                Valuation($", \"warnings\": [{Repeat(x, i => $"\"{i}\"")}]")
            ),
            ["fewest longevity paths"] = InCall(2, 1, "paths", x => WithPaths(x)),
            ["most longevity paths"] = InCall(1e6, 1e6 + 1, "paths", x => WithPaths(x)),
            ["paths times contracts of a job"] = new("jobs", 20_000, 20_001, "20,000 contracts", x =>
                AsJob(WithPaths(1e6, contracts: x))
            ),
            ["volatility of Lee-Carter"] = InCall(4, 4.001, "volatility", x =>
                Simulating($$""" "leeCarter": { "firstAge": 65, "sensitivities": [0.1, 0.5], "volatility": {{x}} } """)
            ),
            ["level volatility"] = InCall(1, 1.001, "levelVolatility", x => Simulating(Cbd(level: x))),
            ["slope volatility"] = InCall(0.1, 0.1001, "slopeVolatility", x => Simulating(Cbd(slope: x))),
        };

    public static string WithPaths(double paths, double contracts = 1) =>
        Simulating($"{Cbd()}, \"paths\": {paths}", contracts);

    private static Limit InCall(double served, double refused, string cause, Func<double, string> request) =>
        new("valuation", served, refused, cause, request);

    /// <param name="more">Further fields, with their leading comma.</param>
    /// <param name="contracts">How many there are.</param>
    /// <param name="group">The group of each, by its index.</param>
    private static string Valuation(string more = "", double contracts = 1, Func<int, string>? group = null)
    {
        string rows = Repeat(contracts, i =>
            $$"""{ "contract": { {{LifeAt65}} }, "income": 1, "group": "{{group?.Invoke(i)}}" }"""
        );
        const string Basis = $$"""{ "mortality": { {{ShortTable}} }, "interest": { {{Force}} } }""";
        return $$"""{ "basis": {{Basis}}, "contracts": [{{rows}}] {{more}} }""";
    }

    private static string AsJob(string valuation) => $$"""{ "valuation": {{valuation}} }""";

    private static string Scenarios(double count) =>
        $", \"scenarios\": [{Repeat(count, i => $$"""{ "rateShift": {{i / 1e5}} }""")}]";

    private static string KeyYears(string years) => $", \"keyYears\": [{years}]";

    private static string Grouped(double groups, string frequency) =>
        Valuation($", \"cashFlowFrequency\": \"FREQUENCY_{frequency}\"", groups, i => $"{i}");

    private static string Simulating(string fields, double contracts = 1) =>
        Valuation($$""", "longevity": { {{fields}} }""", contracts);

    private static string Cbd(double level = 0.02, double slope = 0.001) =>
        $$""" "cbd": { "meanAge": 72, "levelVolatility": {{level}}, "slopeVolatility": {{slope}} } """;
}
