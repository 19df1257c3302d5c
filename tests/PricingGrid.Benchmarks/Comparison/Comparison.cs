namespace PricingGrid.Benchmarks;

/// <summary>Measures the product against its speed targets, and prints the table of docs/performance.md.</summary>
internal static class Comparison
{
    private static readonly Dictionary<string, Func<IAsyncEnumerable<Row>>> Parts = new()
    {
        ["prices"] = Prices.RowsAsync,
        ["terms"] = Terms.RowsAsync,
        ["bounds"] = SweepBounds.RowsAsync,
        ["sweeps"] = Sweeps.RowsAsync,
        ["cells"] = StoredCells.RowsAsync,
        ["slots"] = Slots.RowsAsync,
        ["calls"] = Calls.RowsAsync,
        ["start"] = Start.RowsAsync,
        ["book"] = Files.BookAsync,
        ["earlier-book"] = Files.EarlierBookAsync,
        ["growth"] = Files.GrowthAsync,
        ["valuation"] = Valuations.RowsAsync,
        ["census"] = Censuses.CommandAsync,
        ["census-growth"] = Censuses.GrowthAsync,
        ["longevity"] = Censuses.LongevityAsync,
        ["guarantees"] = Guarantees.RowsAsync,
        ["care"] = GradedCare.RowsAsync,
    };

    /// <summary>Runs the parts that are named, or else all.</summary>
    public static async Task RunAsync(string[] names)
    {
        if (names.Except(Parts.Keys).FirstOrDefault() is { } unknown)
            throw new ArgumentException($"There is no part {unknown}; choose from {string.Join(", ", Parts.Keys)}.");

        Console.WriteLine(Row.Heading);
        foreach (string name in names.Length > 0 ? names : [.. Parts.Keys])
        {
            await foreach (Row row in Parts[name]())
                Console.WriteLine(row);
        }
    }
}
