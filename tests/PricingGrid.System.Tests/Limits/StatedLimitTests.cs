using System.Net;
using System.Text;
using static PricingGrid.SystemTests.LimitRequests;

namespace PricingGrid.SystemTests;

/// <summary>
/// Each limit of the manual is tried at its edge, where the request is served, and just beyond, where it is refused by name.
/// The service's memory is capped, and so is the wait for each answer. <c>.ci/run</c> leaves out the tests marked slow.
/// </summary>
public sealed class StatedLimitTests(CappedServer capped) : IClassFixture<CappedServer>
{
    private const int Mebibyte = 1 << 20;

    private static readonly Dictionary<string, Limit> GeneralLimits = new()
    {
        ["youngest age"] = new("quote", 0, -0.001, "age", x => Quote($$""" "annuitant": { "age": {{x}} } """)),
        ["oldest age"] = new("quote", 130, 130.001, "age", x => Quote($$""" "annuitant": { "age": {{x}} } """)),
        ["longest period"] = new("quote", 130, 130.5, "certainYears", x =>
            Quote($$"""{{LifeAt65}}, "payments": { "certainYears": {{x}} }""")
        ),
        ["lowest interest"] = new("quote", -0.2, -0.2001, "force", x => Quote(interest: $"\"force\": {x}")),
        ["highest interest"] = new("quote", 1, 1.0001, "force", x => Quote(interest: $"\"force\": {x}")),
        ["lowest escalation"] = new("quote", -0.2, -0.2001, "escalation", x => Escalating("compound", x)),
        ["highest escalation"] = new("quote", 0.2, 0.2001, "escalation", x => Escalating("compound", x)),
        ["lowest simple escalation"] = new("quote", 0, -0.0001, "escalation", x => Escalating("simple", x)),
        ["highest simple escalation"] = new("quote", 0.2, 0.2001, "escalation", x => Escalating("simple", x)),
        ["lowest spread"] = new("quote", -0.2, -0.2001, "spread", x => Quote(interest: $"{Force}, \"spread\": {x}")),
        ["highest spread"] = new("quote", 0.2, 0.2001, "spread", x => Quote(interest: $"{Force}, \"spread\": {x}")),
        ["steps of an income"] = new("quote", 200, 201, "factors", x =>
            Quote(
                $$"""{{LifeAt65}}, "payments": { "escalation": { "steps": { "factors": [{{Repeat(x, _ => "1")}}] } } }"""
            )
        ),
        ["age factors"] = new("quote", 200, 201, "ageFactors", x =>
            Quote(mortality: $$"""{{ShortTable}}, "ageFactors": { "values": [{{Repeat(x, _ => "1")}}] }""")
        ),
        ["mortality classes"] = new("quote", 100, 101, "mortalityClasses", x =>
            Quote(moreBasis: $$""", "mortalityClasses": { {{Repeat(x, i => ClassEntry($"c{i}"))}} }""")
        ),
        ["lowest loading"] = new("quote", -0.5, -0.5001, "loading", x => Quote(moreBasis: $", \"loading\": {x}")),
        ["highest loading"] = new("quote", 2, 2.0001, "loading", x => Quote(moreBasis: $", \"loading\": {x}")),
        ["lowest multiplier"] = new("quote", 1e-9, 0, "mortalityMultiplier", Rated),
        ["highest multiplier"] = new("quote", 100, 100.01, "mortalityMultiplier", Rated),
        ["lowest premium"] = new("quote", 1e-9, 0, "premium", x => Quote(more: $", \"premium\": {x}")),
        ["highest premium"] = new("quote", 1e15, 1.0001e15, "premium", x => Quote(more: $", \"premium\": {x}")),
        ["highest income"] = new("quote", 1e15, 1.0001e15, "income", x => Quote(more: $", \"income\": {x}")),
        ["slowest convergence"] = new("quote", 0.00042, 0.00036, "basis", x => OnConstantForce(x)),
        ["longest projection"] = new("projection", 0.00084, 0.00076, "basis", x => OnConstantForce(x, Force)),
        ["points of a curve"] = new("quote", 2000, 2001, "points", x => Quote(interest: Curve(x))),
        ["quotes of a calibration"] = new("calibration", 10_000, 10_001, "quotes", Calibration),
        ["members of a tontine"] = new("tontine", 1e9, 1e9 + 1, "members", x =>
            $$"""{ "member": { "age": 65 }, "basis": {{Books.PaperBasis}}, "members": {{x}}, "contribution": 1 }"""
        ),
        ["extra force in care"] = new("care", 10, 10.001, "extraForce", x =>
            $$"""{ "insured": { "age": 65 }, "basis": {{Books.PaperBasis}}, "care": { "incidence": { {{GompertzLaw}} }, "extraForce": {{x}} }, "combined": { "healthyIncome": 1, "careIncome": 2 } }"""
        ),
        ["survivals of a market"] = new("market-equilibrium", 100, 101, "survival", x => Equilibrium(survivals: x)),
        ["incomes of a market"] = new("market-equilibrium", 100, 101, "laterIncome", x => Equilibrium(incomes: x)),
        ["refunds of a market"] = new("market-equilibrium", 10, 11, "refundPrices", x => Equilibrium(refunds: x)),
        ["lives of a pool"] = new("pool", 1e8, 1e8 + 1, "lives", x => Pool($"\"lives\": {x}, \"paths\": 1000")),
        ["confidence of a pool"] = new("pool", 0.999999, 0.9999991, "confidence", x =>
            Pool($"\"lives\": 9, \"paths\": 1000, \"confidence\": {x}")
        ),
        ["volatility of mortality"] = new("pool", 1, 1.001, "mortalityVolatility", x =>
            Pool($"\"lives\": 9, \"paths\": 1000, \"mortalityVolatility\": {x}")
        ),
        ["paths beyond the confidence"] = new("jobs", 19_900_000, 20_001_000, "paths", x =>
            $$"""{ "pool": {{Pool($"\"lives\": 9, \"confidence\": 0.5, \"paths\": {x}")}} }"""
        ),
        ["paths of a variable annuity"] = new("jobs", 1e10, 1e10 + 1, "paths", x =>
            $$"""{ "variableAnnuity": {{VariableAnnuity(x)}} }"""
        ),
        ["years of withdrawals"] = new("variable-annuity", 0.009, 0.007, "2500 years", x =>
            VariableAnnuity(paths: 1024, ConstantForce(x))
        ),
        ["cells of a sweep"] = new("jobs", 1e8, 1e8 + 1, "100,000,000", x => SweepJob("PARAMETER_AGE", 55, 95, x)),
        ["length of a request id"] = new("jobs", 200, 201, "requestId", x =>
            $$"""{ "requestId": "{{Letters(x)}}", {{SweepJob("PARAMETER_AGE", 55, 95, 2)[1..]}}"""
        ),
        ["length of a job's name"] = new("jobs", 200, 201, "name", x =>
            $$"""{ "name": "{{Letters(x)}}", {{SweepJob("PARAMETER_AGE", 55, 95, 2)[1..]}}"""
        ),
        ["columns of a book"] = new("jobs", 1000, 1001, "1,000 columns", x =>
            BulkJob($"\"quotes\": [{{}}], \"columns\": [{Repeat(x, _ => "{}")}]")
        ),
        ["columns of a table"] = new("tables", 1000, 1001, "columns", x => Upload(TableCsv(x))),
        ["cells of a table"] = new("tables", 3_000_000, 3_001_000, "cells", x => Upload(TableWithNotes(x))),
        ["bytes of a message"] = new("quote", 16 * Mebibyte, 16 * Mebibyte + 1, "too large", x =>
            Quote().PadRight((int)x)
        ),
        ["bytes of a file"] = new("jobs", 16 * Mebibyte, 16 * Mebibyte + 1, "too large", x =>
            BookJob(WideBook((int)x))
        ),
        ["bytes of a workbook unpacked"] = new("jobs", 256 * Mebibyte, 256 * Mebibyte + 1, "unpack", x =>
            BookJob(Workbook(x))
        ),
        ["depth of XML"] = new("jobs", 32, 33, "32 deep", x => BookJob(Workbook(Mebibyte, depth: (int)x))),
        ["list entries"] = new("jobs", 1_200_000, 1_200_001, "1,200,000", x =>
            BulkJob($"\"quotes\": [{Repeat(x, _ => "{}")}]")
        ),
    };

    private static readonly Dictionary<string, Limit> Limits = new([
        .. GeneralLimits,
        .. ValuationLimits.All,
        .. MultiStateModelLimits.All,
        .. SheetAndBasisLimits.All,
    ]);

    public static TheoryData<string> Names => [.. Limits.Keys];

    [Theory(Explicit = true)]
    [MemberData(nameof(Names))]
    public async Task A_request_is_served_at_a_limit_and_refused_just_beyond(string name)
    {
        Limit limit = Limits[name];
        await capped.AssertServedAsync(limit.Route, limit.Request(limit.Served));
        await capped.AssertRefusedAsync(limit.Route, limit.Request(limit.Refused), limit.Cause);
    }

    /// <summary>No request nests so deep, so the one at the limit is refused too, but for its field.</summary>
    [Fact(Explicit = true)]
    public async Task JSON_is_read_to_a_depth_of_32()
    {
        static string Nested(int depth) => $"{{\"a\":{new string('[', depth - 1)}{new string(']', depth - 1)}}}";

        await capped.AssertRefusedAsync("quote", Nested(32), "no such field");
        await capped.AssertRefusedAsync("quote", Nested(33), "depth of 32");
    }

    [Fact(Explicit = true)]
    [Trait("speed", "slow")]
    public async Task A_call_may_have_a_billion_longevity_paths_times_contracts()
    {
        await capped.AssertServedAsync("valuation", ValuationLimits.WithPaths(100_000, contracts: 10_000));
        await capped.AssertRefusedAsync("valuation", ValuationLimits.WithPaths(100_001, contracts: 10_000), "paths");
    }

    [Fact(Explicit = true)]
    [Trait("speed", "slow")]
    public Task A_sweep_of_20_000_shifts_of_the_largest_curve_ends() =>
        capped.AssertServedAsync(
            "jobs",
            SweepJob("PARAMETER_RATE_SHIFT", -0.01, 0.01, count: 20_000, Quote(interest: Curve(2000))),
            waitsForJob: true
        );

    [Fact(Explicit = true)]
    [Trait("speed", "slow")]
    public async Task A_batch_may_have_400_000_quotes_even_if_each_is_refused()
    {
        static string Batch(int count) => $"{{\"quotes\": [{Repeat(count, _ => "{}")}]}}";

        (HttpStatusCode status, string answer) = await capped.PostAsync("quote:batch", Batch(400_000));
        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Equal(400_000, answer.AsSpan().Count("\"error\""));
        Assert.Contains("send it alone", answer[^200..]);
        await capped.AssertRefusedAsync("quote:batch", Batch(400_001), "400,000");
    }

    [Theory(Explicit = true)]
    [Trait("speed", "slow")]
    [InlineData(256 * Mebibyte, 0, " ok")]
    [InlineData(256 * Mebibyte + 1, 2, "256")]
    public async Task A_book_on_standard_input_may_have_256_MiB(int bytes, int exitCode, string says)
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder["book.csv"], WideBook(bytes), Token);
        folder.Write("basis.json", Books.PaperBasis);
        const string Script = "cat book.csv | \"$@\" bulk - --basis basis.json --out out.csv --data store";
        await using var command = new Child(
            "sh",
            ["-c", Script, "sh", Child.Dotnet, Child.Program],
            CappedServer.HeapCap,
            folder.Path
        );

        Assert.True(await command.ExitCodeAsync() == exitCode, command.Errors);
        Assert.Contains(says, command.Output + command.Errors);
    }

    /// <summary>The paths are lowered by a twentieth at a time, so the first call that is not refused is within that of the limit.</summary>
    [Theory(Explicit = true)]
    [Trait("speed", "slow")]
    [InlineData("pool", 9e7)]
    [InlineData("variable-annuity", 9e9)]
    public async Task The_longest_simulation_that_a_call_admits_ends(string route, double tooManyPaths)
    {
        string Request(double paths) =>
            route == "pool" ? Pool($"\"lives\": 1000, \"paths\": {(long)paths}") : VariableAnnuity(paths);

        await capped.AssertRefusedAsync(route, Request(tooManyPaths), "job");
        HttpStatusCode status = HttpStatusCode.BadRequest;
        for (double paths = tooManyPaths; status == HttpStatusCode.BadRequest && paths > 1000; paths *= 0.95)
            (status, _) = await capped.PostAsync(route, Request(paths));
        Assert.Equal(HttpStatusCode.OK, status);
    }

    private static string Rated(double multiplier) =>
        Quote($$""" "annuitant": { "age": 65, "mortalityMultiplier": {{multiplier}} } """);

    private static string Escalating(string field, double rate) =>
        Quote($$"""{{LifeAt65}}, "payments": { "escalation": { "{{field}}": {{rate}} } }""");

    private static string OnConstantForce(double force, string interest = "\"force\": 0") =>
        Quote(mortality: ConstantForce(force), interest: interest, more: ", \"premium\": 1");

    /// <summary>The table's 43 lines, and lines of notes 1,000 columns wide, so that the sheet spans this many cells.</summary>
    private static string TableWithNotes(double cells) =>
        TableCsv() + Repeat(cells / 1000 - 43, _ => Repeat(1000, _ => "x"), "\n");

    /// <summary>A CSV book of exactly this size, in rows of 200 bytes and a longer last one.</summary>
    private static byte[] WideBook(int bytes)
    {
        string rows = Repeat(bytes / 200 - 1, _ => "65,".PadRight(199, 'x'), "\n");
        return Encoding.ASCII.GetBytes($"age,note\n{rows}".PadRight(bytes, 'x'));
    }
}
