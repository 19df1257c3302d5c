using Google.Protobuf;

namespace PricingGrid.SystemTests;

/// <summary>Books for the tests of jobs.</summary>
internal static class Books
{
    public const string PaperBasis =
        """{ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 } }""";

    /// <summary>Every row differs, and every 101st is wrong.</summary>
    public static string Csv(int rows) =>
        string.Concat(
            Enumerable
                .Range(0, rows)
                .Select(i =>
                    $"{i:D7},{(i % 101 == 100 ? "old" : 55 + i % 300 / 10.0)},{(i % 3 == 0 ? "life" : "cash refund")},{50_000 + i}\n"
                )
                .Prepend("id,age,product,premium\n")
        );

    public static Bulk Upload(string csv, params Measure[] measures) =>
        new()
        {
            Basis = Message<Basis>(PaperBasis),
            File = new BookFile { Content = ByteString.CopyFromUtf8(csv) },
            Measures = { measures },
        };

    /// <summary>The same book some years after its sale, in two groups, with one scenario.</summary>
    public static ValuationRequest InForce(int rows)
    {
        string Columns(int line) =>
            line == 0
                ? "income,start_date,group,notes"
                : $"{3000 + line},{new DateOnly(2020, 1, 1).AddDays(line % 2000):O},{(line % 4 == 0 ? "east" : "west")},none";

        string csv = string.Concat(Csv(rows).Split('\n')[..^1].Select((text, line) => $"{text},{Columns(line)}\n"));
        var request = Message<ValuationRequest>(
            $$"""{ "basis": {{PaperBasis}}, "scenarios": [{ "name": "up", "rateShift": 0.01 }], "keyYears": [5, 20] }"""
        );
        request.Basis.ValuationDate = "2026-12-31";
        request.File = new BookFile { Content = ByteString.CopyFromUtf8(csv) };
        return request;
    }

    /// <summary>A valuation of twelve chunks, in each of which every row is projected 160 times.</summary>
    public static ValuationRequest SlowInForce()
    {
        ValuationRequest request = InForce(rows: 12 * 128);
        request.Scenarios.AddRange(
            Enumerable.Range(1, 160).Select(i => new ValuationScenario { MortalityMultiplier = 1 + i / 100.0 })
        );
        return request;
    }

    /// <summary>Forty chunks that each take a while, so that a test can break in between them.</summary>
    public static Bulk Slow() => Upload(Csv(rows: 40 * 128), Measure.MinForce, Measure.MaxAge, Measure.CheapestAge);
}
