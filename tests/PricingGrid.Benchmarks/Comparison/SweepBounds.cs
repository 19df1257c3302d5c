using PricingGrid.Api.V1;

namespace PricingGrid.Benchmarks;

/// <summary>What a viability bound adds to a sweep of a thousand ages by a thousand rates, on one worker.</summary>
internal static class SweepBounds
{
    public static async IAsyncEnumerable<Row> RowsAsync()
    {
        using Served service = await Served.StartAsync("--workers", "1");
        yield return Row.AtMost(
            2,
            "a sweep of a million cells with the least viable force, against one without",
            await Turns.TimeAsync(
                7,
                () => ReceiveAsync(service, Measure.Price, Measure.MinForce),
                () => ReceiveAsync(service, Measure.Price)
            )
        );
    }

    private static async Task ReceiveAsync(Served service, params Measure[] measures)
    {
        QuoteRequest quote = CheckedQuote.At(0).Request.Clone();
        quote.Basis.Loading = 0.02;
        var ages = new Axis
        {
            Parameter = Parameter.Age,
            From = 55,
            To = 85,
            Count = 1000,
        };
        var forces = new Axis
        {
            Parameter = Parameter.Force,
            From = 0.01,
            To = 0.06,
            Count = 1000,
        };
        var sweep = new Sweep
        {
            Quote = quote,
            Axes = { ages, forces },
            Measures = { measures },
        };
        await foreach (ResultBlock block in service.Client.RunJobAsync(new SubmitJobRequest { Sweep = sweep }))
        {
            if (block.Columns[^1].Absent.Contains(true))
                throw new InvalidOperationException("Some cell lacks a measure.");
        }
    }
}
