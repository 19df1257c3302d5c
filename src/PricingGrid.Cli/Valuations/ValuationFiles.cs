using System.Text;
using Google.Protobuf;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>Reads the JSON files of <c>--scenarios</c> and <c>--longevity</c>.</summary>
internal static class ValuationFiles
{
    /// <summary>A list of scenarios, alone or as the field <c>scenarios</c>.</summary>
    public static IReadOnlyList<ValuationScenario> ReadScenarios(string path)
    {
        string json = TextFile.Decode(Files.Read(path));
        var file = Parse<ValuationRequest>(
            path,
            json.TrimStart().StartsWith('[') ? $"{{\"scenarios\": {json}}}" : json
        );
        if (file.Scenarios.Count == 0 || !file.Equals(new ValuationRequest { Scenarios = { file.Scenarios } }))
            throw new BadRequestException(
                path,
                """It must hold a list of scenarios and nothing else, as [{"name": "rates up", "rateShift": 0.005}]."""
            );
        return file.Scenarios;
    }

    /// <summary>A valuation's <c>longevity</c>, or the whole answer of a fit.</summary>
    public static Longevity ReadLongevity(string path)
    {
        string json = TextFile.Decode(Files.Read(path));
        if (!json.Contains("\"indexes\"", StringComparison.Ordinal))
            return Parse<Longevity>(path, json);

        var fit = Parse<MortalityFitResponse>(path, json);
        return fit.Cbd is null ? new Longevity { LeeCarter = fit.LeeCarter } : new Longevity { Cbd = fit.Cbd };
    }

    private static T Parse<T>(string path, string json)
        where T : IMessage, new()
    {
        try
        {
            return StrictJson.Parse<T>(Encoding.UTF8.GetBytes(json));
        }
        catch (BadRequestException refusal)
        {
            throw Files.InFile(path, refusal);
        }
    }
}
