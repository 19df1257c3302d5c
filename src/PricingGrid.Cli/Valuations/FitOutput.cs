using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>A fitted model for a reader: its parameters on the terminal, or in a workbook with its figures by age and by year.</summary>
internal sealed class FitOutput(MortalityFitRequest request, MortalityFitResponse fit)
{
    private readonly WholeRange ages = new(request.FirstAge, request.FirstAge + request.Deaths.Count - 1);
    private readonly WholeRange years = new(request.FirstYear, request.FirstYear + request.Deaths[0].Values.Count - 1);

    private string Model => fit.Cbd is null ? "Lee-Carter" : "CBD";

    private (string Label, double Value)[] Parameters =>
        fit.Cbd is { } cbd
            ?
            [
                ("Mean age", cbd.MeanAge),
                ("Level volatility", cbd.LevelVolatility),
                ("Slope volatility", cbd.SlopeVolatility),
                ("Correlation", cbd.Correlation),
                ("Level drift", fit.Drifts[0]),
                ("Slope drift", fit.Drifts[1]),
            ]
            :
            [
                ("Volatility", fit.LeeCarter.Volatility),
                ("Drift", fit.Drifts[0]),
                ($"Sensitivity at {ages.First}", fit.LeeCarter.Sensitivities[0]),
                ($"Sensitivity at {ages.Last}", fit.LeeCarter.Sensitivities[^1]),
            ];

    private (string Label, double Value)[] Criteria =>
        [("Log likelihood", fit.LogLikelihood), ("AIC", fit.Aic), ("BIC", fit.Bic)];

    public void Print() =>
        TextTable.Print(
            ["Model", $">{Model}"],
            [
                ["Ages", $"{ages}"],
                ["Years", $"{years}"],
                .. Parameters.Select(each => new[] { each.Label, $"{each.Value:G6}" }),
                .. Criteria.Select(each => new[] { each.Label, $"{each.Value:N2}" }),
            ]
        );

    public IEnumerable<TableSheet> Sheets()
    {
        yield return new TableSheet(
            "model",
            ["Model", Model],
            [
                ["Ages", $"{ages}"],
                ["Years", $"{years}"],
                .. Parameters.Concat(Criteria).Select(each => new object[] { each.Label, each.Value }),
                .. fit.Warnings.Select(warning => new object[] { "Warning", warning }),
            ]
        );
        if (fit.LeeCarter is { } model)
            yield return Series("by age", ["age", "level", "sensitivity"], ages, [fit.AgeLevels, model.Sensitivities]);

        string[] headings = fit.Cbd is null ? ["year", "index"] : ["year", "level", "slope"];
        yield return Series("by year", headings, years, [.. fit.Indexes.Select(index => index.Values)]);
    }

    private static TableSheet Series(string name, string[] headings, WholeRange keys, IList<double>[] columns)
    {
        object[] Row(int key) => [key, .. columns.Select(column => (object)column[key - keys.First])];
        return new TableSheet(name, headings, [.. Enumerable.Range(keys.First, columns[0].Count).Select(Row)]);
    }
}
