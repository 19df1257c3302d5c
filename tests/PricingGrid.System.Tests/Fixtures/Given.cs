using PricingGrid.Formats;

[assembly: AssemblyFixture(typeof(PricingGrid.SystemTests.Infrastructure))]
[assembly: AssemblyFixture(typeof(PricingGrid.SystemTests.SharedServer))]

namespace PricingGrid.SystemTests;

/// <summary>What many tests start from.</summary>
internal static class Given
{
    /// <summary>Milevsky and Salisbury's cash refund at 65 and 2%, whose price is 19.54472.</summary>
    public const string PaperQuote = """
        { "contract": { "annuitant": { "age": 65 }, "payments": { "frequency": "FREQUENCY_CONTINUOUS" }, "cashRefund": {} },
          "basis": { "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 } },
          "premium": 100000 }
        """;

    /// <summary>Ends a test that hangs. It is no measure of speed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static T Message<T>(string json)
        where T : Google.Protobuf.IMessage, new() => StrictJson.Parse<T>(System.Text.Encoding.UTF8.GetBytes(json));

    /// <summary>The paper's quote with a 15% loading, over ages from 55 to 95 and forces from 0 to 5%.</summary>
    public static Sweep Grid(int ages, int forces, params Measure[] measures)
    {
        var quote = Message<QuoteRequest>(PaperQuote);
        quote.Basis.Loading = 0.15;
        return new Sweep
        {
            Quote = quote,
            Axes =
            {
                new Axis
                {
                    Parameter = Parameter.Age,
                    From = 55,
                    To = 95,
                    Count = ages,
                },
                new Axis
                {
                    Parameter = Parameter.Force,
                    From = 0,
                    To = 0.05,
                    Count = forces,
                },
            },
            Measures = { measures },
        };
    }

    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        for (DateTime limit = DateTime.UtcNow + Patience; !await holds(); await Task.Delay(50, Token))
            Assert.True(DateTime.UtcNow < limit, "The awaited condition never held.");
    }
}

internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("pricinggrid-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
