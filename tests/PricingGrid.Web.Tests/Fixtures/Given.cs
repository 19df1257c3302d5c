[assembly: AssemblyFixture(typeof(PricingGrid.Web.Tests.Site))]

namespace PricingGrid.Web.Tests;

/// <summary>What many tests start from.</summary>
internal static class Given
{
    /// <summary>Ends a test that hangs. It is no measure of speed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>Milevsky and Salisbury's cash refund at 65 and 2%, over some axes.</summary>
    public static string PaperSweep(string axes, double loading = 0, string measures = "") =>
        $$"""
            { "quote": { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" }, "cashRefund": {} },
                         "basis": { "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 }, "loading": {{loading}} } },
              "axes": [{{axes}}], "measures": [{{measures}}] }
            """;

    public static string Even(string parameter, double from, double to, int count) =>
        $$"""{ "parameter": "PARAMETER_{{parameter}}", "from": {{from}}, "to": {{to}}, "count": {{count}} }""";

    public static FilePayload Csv(string name, string text) =>
        new()
        {
            Name = name,
            MimeType = "text/csv",
            Buffer = System.Text.Encoding.UTF8.GetBytes(text),
        };

    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var limit = new CancellationTokenSource(Patience);
        while (!await holds())
            await Task.Delay(50, limit.Token);
    }
}
