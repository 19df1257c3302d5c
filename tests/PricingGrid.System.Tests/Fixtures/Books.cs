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

    /// <summary>Forty chunks that each take a while, so that a test can break in between them.</summary>
    public static Bulk Slow() => Upload(Csv(rows: 40 * 128), Measure.MinForce, Measure.MaxAge, Measure.CheapestAge);
}
